/** SNS's envelope, which is the same over HTTPS and through a queue. */
import { isJsonText, type Json } from '../model/data/json.ts';
import { textAt } from './naming.ts';

export function eventPatternOf(envelope: Json | undefined): string | undefined {
  return textAt(envelope, 'MessageAttributes.eventPattern.Value')?.trim() || undefined;
}

/** The message as it was published. SNS keeps no content type, so it is told from the text. */
export function contentOf(message: string): { contentType: string; body: Buffer } {
  const contentType = isJsonText(message) ? 'application/json' : 'text/plain; charset=utf-8';
  return { contentType, body: Buffer.from(message) };
}
