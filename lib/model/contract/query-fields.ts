/** Building blocks of queries, which bulk calls also take in their bodies. */
import * as z from 'zod';
import { isLocalTime, parseEndTime, parseTime } from '../time/time.ts';
import { BadValue } from './errors.ts';
import { choice, numeric, readableBy } from './fields.ts';
import { LIMITS } from './limits.ts';

export function count(max: number): z.ZodType<number> {
  const fromText = (value: unknown): unknown =>
    typeof value === 'string' && value.trim() ? Number(value) : value;
  const error = `must be a whole number from 1 to ${max}`;
  return z.preprocess(fromText, numeric(z.int({ error }).min(1, error).max(max, error)));
}

export const flag = z.preprocess(
  (value) =>
    typeof value === 'string' && /^(true|false)$/i.test(value) ? value.toLowerCase() === 'true' : value,
  z.boolean({ error: 'must be true or false' }),
);

/** A filter has no `timezone` beside it. A date alone is a day in UTC, as in every time that a list shows. */
function timeFilter(parse: typeof parseTime): z.ZodType<number, string> {
  const read = (given: string): number => {
    // A `+` that was not escaped in a query arrives as a space.
    const text = given.replace(/(T\d\d:\d\d(?::[\d.]+)?) (\d\d:?\d\d)$/i, '$1+$2');
    if (isLocalTime(text)) throw new BadValue('has no offset: end it with Z or an offset such as +02:00');
    return parse(text, 'UTC');
  };
  return z.string().superRefine(readableBy(read)).transform(read).meta({ clientType: 'Time' });
}

export const startTime = timeFilter(parseTime);

/** Takes in the whole of a day that is given without a time. */
export const endTime = timeFilter(parseEndTime);

/** One value, several with commas between, or a list. `name` is the client's for one value. */
export function oneOrMore<const T extends readonly string[]>(
  options: T,
  name: string,
): z.ZodType<T[number][]> {
  const split = (value: unknown): unknown => (typeof value === 'string' ? value.split(',') : value);
  const list = z.preprocess(split, z.array(choice(options)).min(1)) as z.ZodType<T[number][]>;
  return list.meta({ clientType: `${name} | readonly ${name}[]` });
}

export const cursorField = {
  cursor: z.string().max(2048).nullish().describe('The `cursor` of the answer before, to carry on after it.'),
};

export const pagingFields = {
  limit: count(1000).optional().describe('The most items in a page, up to 1,000. The default is 50.'),
  order: choice(['asc', 'desc'])
    .optional()
    .describe(
      'A list is newest first with `desc`, and oldest first with `asc`. The default is `desc`, except for namespaces, which go by name.',
    ),
  ...cursorField,
};

export const periodFields = {
  from: startTime
    .optional()
    .describe('Keeps what was made at this time or later. A date alone is the start of that day in UTC.'),
  to: endTime
    .optional()
    .describe('Keeps what was made at this time or earlier. A date alone is the end of that day in UTC.'),
};

/** What a bulk call takes besides its filters. */
export const selectionFields = {
  ids: z
    .array(z.string().trim())
    .max(LIMITS.batchItems)
    .optional()
    .describe('The ids to act on, in place of filters.'),
  ...cursorField,
};
