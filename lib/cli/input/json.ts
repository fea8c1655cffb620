import { parse } from 'lossless-json';
import { type Json, numberOf } from '../../client/json.ts';
import { messageOf } from '../../model/contract/errors.ts';
import { CliError } from '../exit.ts';
import { lineAt, type Text } from './text.ts';

const STRING_OR_SPACE = /("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g;

/** Mistakes that the parser does not name, each matched against the text from where it stopped. */
const HINTS = [
  [/^```/, 'remove the Markdown fence'],
  [/^(\/[/*]|#)/, 'JSON has no comments'],
  [/^(NaN|-?Infinity)/, 'JSON has no NaN or Infinity, so write null'],
  [/^(True|False|None)/, 'JSON spells these true, false and null'],
  [/^['‘’“”]/, 'JSON takes only straight double quotes'],
  [/^\u00a0/, 'this is a no-break space'],
] as const;

function hintAt(text: string, position: number): string | undefined {
  const before = text.slice(0, position).trimEnd().at(-1);
  const after = text.slice(position, position + 10);
  if (before === ',' && /^[}\]]/.test(after)) return 'remove the comma before it';
  if (before === '}' && after.startsWith('{'))
    return 'put the objects in a list, with commas, or each on one line';
  return HINTS.find(([mistake]) => mistake.test(after))?.[1];
}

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
    const cause =
      error instanceof RangeError ? ['it nests too deeply'] : [reason, hintAt(text, Number(position))];
    throw new CliError(`${name}:${line}: This is not valid JSON: ${cause.filter(Boolean).join('; ')}.`);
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
