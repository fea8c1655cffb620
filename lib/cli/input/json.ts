import { parse } from 'lossless-json';
import { type Json, numberOf } from '../../client/json.ts';
import { messageOf } from '../../model/contract/errors.ts';
import { CliError } from '../exit.ts';
import { lineAt, type Text } from './text.ts';

const STRING_OR_SPACE = /("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g;

/**
 * The exact parser takes some 40 bytes of memory for each character of a string. Node's own is as good
 * wherever its value writes back as the same text, since then no digit and no repeated field was lost.
 */
function readCheaply(text: string): Json | undefined {
  try {
    const value = JSON.parse(text) as Json;
    const written = JSON.stringify(value);
    return written === text.trim() || written === text.replace(STRING_OR_SPACE, '$1') ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Unlike a reply, a file may not name a field twice: one of the two is a mistake. */
export function readJson({ name, text }: Text, firstLine = 1): Json {
  try {
    return readCheaply(text) ?? (parse(text, null, numberOf) as Json);
  } catch (error) {
    const [, reason = messageOf(error), position = 0] =
      /^(.*) at position (\d+)$/s.exec(messageOf(error)) ?? [];
    const line = firstLine - 1 + lineAt(text.trimEnd(), Number(position));
    throw new CliError(
      `${name}:${line}: This is not valid JSON: ${error instanceof RangeError ? 'it nests too deeply' : reason}.`,
    );
  }
}

export function isWholeJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
