/** Reads JSON, JSON Lines and YAML, keeping the digits of numbers and the line of each value. */
import { LIMITS } from '../../model/contract/limits.ts';
import { CliError } from '../exit.ts';
import { type Input, withInput } from './bytes.ts';
import { asObject, type Entry, type Fields, spread } from './entry.ts';
import { isWholeJson, readJson } from './json.ts';
import { placesIn } from './places.ts';
import { type Line, linesOf, readText, WHOLE_FILE } from './text.ts';
import { readYaml } from './yaml.ts';

/** The most text that can spell a value which the API takes: JSON may write a byte as six, as in `\u003c`. */
export const LONGEST_VALUE = 6 * LIMITS.eventBytes;

/** A line that is too long to hold anything that the API takes is not parsed, and has no value. */
export type Item = Entry<Fields | undefined>;

/** Each call reads the items from the start. */
export type Items = () => AsyncIterable<Item>;

type Entries = () => AsyncIterable<Entry<Entry['value'] | undefined>> | Iterable<Entry>;

/** A list may be of any number of items. */
function jsonLinesOf(input: Input): AsyncGenerator<Line> {
  return linesOf(input, (start) => (start.startsWith('[') ? WHOLE_FILE.bytes : LONGEST_VALUE));
}

async function formatOf(input: Input): Promise<'yaml' | 'json' | 'lines'> {
  if (/\.ya?ml$/i.test(input.name)) return 'yaml';
  for await (const { text, isCut } of jsonLinesOf(input)) {
    // YAML would take JSON under a comment for one long string.
    const startsAsJson = /^\s*([{[]|\/[/*])/.test(text);
    if (!startsAsJson && !/\.(jsonl?|ndjson)$/i.test(input.name)) return 'yaml';
    return isCut || isWholeJson(text) ? 'lines' : 'json';
  }
  return 'lines';
}

/** Made apart from the line, so that keeping a place does not keep the line's text. */
function placeOfLine(name: string, number: number): Entry['place'] {
  return () => `${name}:${number}`;
}

/** JSON Lines is parsed anew for each reading, and anything else once. */
async function entriesOf(input: Input): Promise<Entries> {
  const { name } = input;
  const format = await formatOf(input);
  if (format === 'lines')
    return async function* () {
      for await (const { number, text, isCut } of jsonLinesOf(input))
        yield {
          value: isCut ? undefined : readJson({ name, text }, number),
          place: placeOfLine(name, number),
        };
    };
  const source = await readText(input);
  const entries =
    format === 'yaml' ? readYaml(source) : [{ value: readJson(source), place: placesIn(source) }];
  return () => entries;
}

export async function readOne(input: Input): Promise<Entry> {
  let first: Entry | undefined;
  for await (const { value, place } of (await entriesOf(input))()) {
    if (first) throw new CliError(`${place()}: A second value starts here, and only one is expected.`);
    if (value === undefined) throw new CliError(`${place()}: This line is too long.`);
    first = { value, place };
  }
  if (!first) throw new CliError(`${input.name} is empty.`);
  return first;
}

/**
 * One object, a list of them, one on each line, or one in each YAML document. A fault shows only when it is
 * reached, so `use` reads the items to their end before it changes anything.
 */
export function withItems<Result>(
  file: string,
  what: string,
  use: (items: Items) => Promise<Result>,
): Promise<Result> {
  return withInput(file, undefined, async (input) => {
    const entries = await entriesOf(input);
    return use(async function* () {
      let isEmpty = true;
      for await (const { value, place } of entries()) {
        const items: Item[] =
          value === undefined
            ? [{ value, place }]
            : spread({ value, place }).map((entry) => asObject(entry, what));
        isEmpty &&= !items.length;
        yield* items;
      }
      if (isEmpty) throw new CliError(`${input.name} is empty.`);
    });
  });
}
