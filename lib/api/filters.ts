/** The fields of queries, which bulk calls also take in their bodies. */
import * as z from 'zod';
import { HIGHEST } from '../aws/query.ts';
import { BadValue, invalidField } from '../model/contract/errors.ts';
import { choice, numeric, readableBy } from '../model/contract/fields.ts';
import { forkId } from '../model/contract/request-schema.ts';
import { timePrefix } from '../model/stored/ids.ts';
import { isLocalTime, parseEndTime, parseTime } from '../model/time/time.ts';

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
  return z.string().superRefine(readableBy(read)).transform(read);
}

export const time = timeFilter(parseTime);

/** Takes in the whole of a day that is given without a time. */
export const endTime = timeFilter(parseEndTime);

/** One value, several with commas between, or a list. */
export function oneOrMore<const T extends readonly string[]>(options: T): z.ZodType<T[number][]> {
  const split = (value: unknown): unknown => (typeof value === 'string' ? value.split(',') : value);
  return z.preprocess(split, z.array(choice(options)).min(1)) as z.ZodType<T[number][]>;
}

export const cursorField = { cursor: z.string().max(2048).nullish() };

export const pagingFields = {
  limit: count(1000).optional(),
  order: choice(['asc', 'desc']).optional(),
  ...cursorField,
};

export const periodFields = { from: time.optional(), to: endTime.optional() };

export const forkField = { forkId: forkId.optional() };

/** The ids with this prefix that were made in a period, both ends included. */
export function idRange(
  prefix: string,
  { from = 0, to }: { from?: number | undefined; to?: number | undefined },
): [string, string] {
  if (to !== undefined && to < from) throw invalidField('to', 'must not be before from');
  return [prefix + timePrefix(from), prefix + (to === undefined ? '' : timePrefix(to)) + HIGHEST];
}
