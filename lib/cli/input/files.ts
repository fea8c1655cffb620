/** Reads JSON, JSON Lines and YAML, keeping the digits of numbers and the line of each value. */
import { parse } from 'lossless-json';
import { type Json, numberOf } from '../../client/json.ts';
import { messageOf } from '../../model/contract/errors.ts';
import { CliError } from '../exit.ts';
import { asObject, type Entry, type Fields, spread } from './entry.ts';
import { lineAt, readText, type Text } from './text.ts';
import { placesIn, readYaml } from './yaml.ts';

/** Unlike a reply, a file may not name a field twice: one of the two is a mistake. */
export function readJson({ name, text }: Text, firstLine = 1): Json {
  try {
    return parse(text, null, numberOf) as Json;
  } catch (error) {
    const [, reason = messageOf(error), position = 0] =
      /^(.*) at position (\d+)$/s.exec(messageOf(error)) ?? [];
    const line = firstLine - 1 + lineAt(text.trimEnd(), Number(position));
    throw new CliError(
      `${name}:${line}: This is not valid JSON: ${error instanceof RangeError ? 'it nests too deeply' : reason}.`,
    );
  }
}

function isWholeJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function entriesOf(source: Text): Entry[] {
  const { name, text } = source;
  if (!text.trim()) return [];
  const isJson = /\.(jsonl?|ndjson)$/i.test(name) || (!/\.ya?ml$/i.test(name) && /^\s*[{[]/.test(text));
  if (!isJson) return readYaml(source);
  const lines = [...text.split('\n').entries()].filter(([, line]) => line.trim());
  if (lines.length < 2 || !isWholeJson(lines[0]?.[1] ?? ''))
    return [{ value: readJson(source), place: placesIn(source) }];
  return lines.map(([index, line]) => ({
    value: readJson({ name, text: line }, index + 1),
    place: () => `${name}:${index + 1}`,
  }));
}

export async function readOne(file: string): Promise<Entry> {
  const source = await readText(file);
  const [first, second] = entriesOf(source);
  if (!first) throw new CliError(`${source.name} is empty.`);
  if (second) throw new CliError(`${second.place()}: A second value starts here, and only one is expected.`);
  return first;
}

/** One object, a list of them, one on each line, or one in each YAML document. */
export async function readObjects(file: string, what: string): Promise<Entry<Fields>[]> {
  const source = await readText(file);
  const entries = entriesOf(source).flatMap(spread);
  if (!entries.length) throw new CliError(`${source.name} is empty.`);
  return entries.map((entry) => asObject(entry, what));
}
