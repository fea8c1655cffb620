/** Building blocks of the request schemas, and the one place that turns their issues into a 422. */
import { closest, distance } from 'fastest-levenshtein';
import * as z from 'zod';
import { isRawNumber, type Json } from '../data/json.ts';
import { formatDuration, parseDuration } from '../time/duration.ts';
import { BadValue, faultAt, type FieldError, invalidFields } from './errors.ts';
import { ID_PATTERN, ID_RULE } from './limits.ts';

const MAX_REPORTED_ERRORS = 100;

/** A check that reports whatever `BadValue` the given reader throws. */
export function readableBy<T>(read: (value: T) => unknown): (value: T, context: z.RefinementCtx) => void {
  return (value, context) => {
    for (const { message } of faultAt('', () => read(value))) context.addIssue({ code: 'custom', message });
  };
}

/** Takes `10.0`, which the JSON parser keeps as written, for the number that it is. */
export function numeric<T extends z.ZodType>(schema: T): z.ZodPreprocess<T> {
  return z.preprocess((value) => (isRawNumber(value) ? Number(value.rawJSON) : value), schema);
}

/** One of `options`, in any letter case and with `_` for `-`. */
export function choice<const T extends readonly string[]>(
  options: T,
): z.ZodPreprocess<z.ZodEnum<{ [K in T[number]]: K }>> {
  const fold = (text: string): string => text.trim().toLowerCase().replaceAll('_', '-');
  return z.preprocess(
    (value) => (typeof value === 'string' && options.find((option) => fold(option) === fold(value))) || value,
    z.enum(options, { error: `must be one of ${options.join(', ')}` }),
  );
}

export function text(maxBytes: number): z.ZodString {
  return z
    .string()
    .min(1, 'must not be empty')
    .refine((value) => Buffer.byteLength(value) <= maxBytes, `must be at most ${maxBytes} bytes`)
    .refine((value) => value.isWellFormed(), 'must not hold a lone surrogate');
}

/** The first stored format has no ISO 8601 durations. Text that is no duration is left for its error. */
function inOwnSpelling(value: string): string {
  try {
    return /^p/i.test(value) ? formatDuration(parseDuration(value)) : value;
  } catch {
    return value;
  }
}

export function duration(minMs: number, maxMs: number): z.ZodString {
  const inRange = (value: string): void => {
    const ms = parseDuration(value);
    if (ms < minMs || ms > maxMs) {
      throw new BadValue(`must be from ${formatDuration(minMs)} to ${formatDuration(maxMs)}`);
    }
  };
  return z
    .string({ error: 'must be a duration as text, such as "90s" or "5m"' })
    .trim()
    .superRefine(readableBy(inRange))
    .overwrite(inOwnSpelling)
    .meta({ clientType: 'Duration' });
}

export const identifier = z.string().trim().regex(ID_PATTERN, ID_RULE);

/** Bodies are parsed JSON already, and pass through untouched. */
export const anyJson = z.unknown().meta({ clientType: 'Json' }) as z.ZodType<Json>;

export function suggest(word: string, known: readonly string[]): string {
  const fold = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');
  const folded = known.map(fold);
  const typed = fold(word.slice(0, 64));
  if (!folded.length || !typed) return '';
  const nearest = closest(typed, folded);
  const match =
    distance(typed, nearest) <= Math.max(1, typed.length / 3)
      ? nearest
      : folded.find((name) => typed.length > 2 && (name.endsWith(typed) || name.startsWith(typed)));
  return match ? `; did you mean ${known[folded.indexOf(match)]}?` : '';
}

const SUGGESTIONS_SEPARATOR = '\n';

function wordIssue(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'unrecognized_keys': {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      const keys = issue.keys.slice(0, MAX_REPORTED_ERRORS);
      return keys.map((key) => `is not a known field${suggest(key, known)}`).join(SUGGESTIONS_SEPARATOR);
    }
    case 'invalid_type': {
      if (issue.input === undefined) return 'is required';
      const names: Record<string, string> = { int: 'a whole number', array: 'a list', record: 'an object' };
      return `must be ${names[issue.expected] ?? `${issue.expected === 'object' ? 'an' : 'a'} ${issue.expected}`}`;
    }
    case 'too_small':
      return `must ${issue.origin === 'array' ? 'hold' : 'be'} ${issue.inclusive ? 'at least' : 'over'} ${issue.minimum}`;
    case 'too_big':
      return `must ${issue.origin === 'array' ? 'hold' : 'be'} at most ${issue.maximum}`;
    default:
      return undefined;
  }
}

/** Where an object was given for a field that may be a flag or an object, what is wrong is inside it. */
function issuesWithin(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  const isInside = ({ code, path }: z.core.$ZodIssue): boolean =>
    code === 'unrecognized_keys' || typeof path[0] === 'string';
  const inner =
    issue.code === 'invalid_union' ? issue.errors.find((each) => each.every(isInside)) : undefined;
  return inner?.map((each) => ({ ...each, path: [...issue.path, ...each.path] })) ?? [issue];
}

export function fieldErrors(error: z.ZodError): FieldError[] {
  const errors = error.issues.flatMap(issuesWithin).flatMap((issue): FieldError[] => {
    const at = (...more: string[]): string => [...issue.path.map(String), ...more].join('.').slice(0, 300);
    if (issue.code !== 'unrecognized_keys') return [{ path: at(), message: issue.message }];
    return issue.message
      .split(SUGGESTIONS_SEPARATOR)
      .map((message, index) => ({ path: at(issue.keys[index] ?? ''), message }));
  });
  return errors.slice(0, MAX_REPORTED_ERRORS);
}

/** `safeParse` with our wording. */
export function check<T extends z.ZodType>(schema: T, input: unknown): z.ZodSafeParseResult<z.output<T>> {
  return schema.safeParse(input, { error: wordIssue });
}

/** Throws a 422 that names every bad field. */
export function validate<T extends z.ZodType>(schema: T, input: unknown): z.output<T> {
  const result = check(schema, input);
  if (!result.success) throw invalidFields(fieldErrors(result.error));
  return result.data;
}
