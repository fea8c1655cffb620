/** The fields that tasks, events and rules' requests have in common. */
import * as z from 'zod';
import { isJsonObject, type Json, scalarText } from '../data/json.ts';
import { DAY, UNIT_MS } from '../time/duration.ts';
import { BadValue, type FieldError } from './errors.ts';
import { anyJson, choice, duration, numeric, readableBy, suggest, text } from './fields.ts';
import { LIMITS } from './limits.ts';

export const MAX_WAIT_MS = 3660 * DAY;

const CONTROL = /\p{Cc}/u;
const HEADER_NAME = /^[!#$%&'*+.^_`|~0-9A-Za-z-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\xa0-\xff]*$/;
const OUR_HEADERS =
  /^(content-length|transfer-encoding|connection|keep-alive|upgrade|expect|te|trailer|webhook-(id|timestamp|signature)|hookwheel-.*)$/i;

function checkUrl(url: string): void {
  if (CONTROL.test(url)) throw new BadValue('must not hold a line break or another control character');
  if (!/^https?:\/\//i.test(url)) throw new BadValue('must start with http:// or https://');
  if (!URL.canParse(url)) throw new BadValue('is not a valid URL');
}

function headerFault(name: string, value: string, seen: Set<string>): string | undefined {
  if (!HEADER_NAME.test(name)) return 'is not a valid header name';
  if (OUR_HEADERS.test(name)) return 'is set by Hookwheel';
  if (seen.has(name.toLowerCase())) return 'is given twice, in different letter case';
  if (/[\r\n]/.test(value)) return 'must not hold a line break';
  if (!HEADER_VALUE.test(value)) return 'must hold only printable Latin-1 characters; percent-encode others';
  return undefined;
}

const headers = z
  .record(
    z.string(),
    z.preprocess((value) => scalarText(value as Json) ?? value, z.string()),
  )
  .superRefine((map, context) => {
    const seen = new Set<string>();
    for (const [name, value] of Object.entries(map)) {
      const message = headerFault(name, value, seen);
      if (message) context.addIssue({ code: 'custom', path: [name], message });
      seen.add(name.toLowerCase());
    }
    if (JSON.stringify(map).length > LIMITS.headerBytes) {
      context.addIssue({ code: 'custom', message: `must be at most ${LIMITS.headerBytes} bytes in all` });
    }
  });

export function nestsTooDeep(value: unknown, room: number = LIMITS.nesting): boolean {
  if (!Array.isArray(value) && !isJsonObject(value)) return false;
  return room === 0 || Object.values(value).some((child) => nestsTooDeep(child, room - 1));
}

export const TOO_DEEP = `must not nest more than ${LIMITS.nesting} levels deep`;

export const body = anyJson.refine((value) => !nestsTooDeep(value), TOO_DEEP);

export const requestFields = {
  requestUrl: text(LIMITS.urlBytes).trim().superRefine(readableBy(checkUrl)),
  requestMethod: choice(['GET', 'POST', 'PUT', 'PATCH', 'DELETE']),
  requestHeaders: headers,
  requestBody: body,
  requestBodyAs: choice(['json', 'text', 'base64', 'query']),
};

export const unit = z.preprocess(
  (value) => (typeof value === 'string' ? value.trim().replace(/([^s])$/i, '$1s') : value),
  choice(Object.keys(UNIT_MS) as (keyof typeof UNIT_MS)[]),
);

export const delayFields = {
  eventDelayValue: numeric(z.number().min(0)),
  eventDelayUnit: unit,
  eventDelayDebounce: z.boolean(),
  eventDelayMaxWait: duration(1, MAX_WAIT_MS),
};

export const delayShorthands = {
  eventDelay: duration(0, MAX_WAIT_MS),
  debounce: duration(1, MAX_WAIT_MS),
  throttle: duration(1, MAX_WAIT_MS),
};

export const ruleId = z.union([z.string().trim(), z.array(z.string().trim()).max(10)], {
  error: "must be a rule's name, or a list of up to 10",
});

export function unknownRules(names: readonly string[], deployed: readonly string[]): FieldError[] {
  const hint = (name: string): string =>
    deployed.length ? suggest(name, deployed) : '; this stack has no rules module';
  return names
    .filter((name) => !deployed.includes(name))
    .map((name) => ({
      path: 'ruleId',
      message: `names no deployed rule: ${name.slice(0, 64)}${hint(name)}`,
    }));
}

export const eventName = text(LIMITS.nameBytes)
  .trim()
  .min(1, 'must not be blank')
  .refine((name) => !CONTROL.test(name), 'must not hold a control character');

export const eventPattern = eventName.refine(
  (pattern) => /^([^*]*|\*|[^*]*\.\*)$/.test(pattern),
  'may have a wildcard only at its end and after a dot, as in order.*, or be * alone',
);

/** Numbers are taken as their digits, so that `42` and `"42"` are one fork. */
export const forkId = z.preprocess(
  (value) => (typeof value === 'number' || JSON.isRawJSON(value) ? scalarText(value) : value),
  text(LIMITS.nameBytes),
);

export const idempotencyKey = text(LIMITS.nameBytes);

export function nullishFields<Shape extends Record<string, z.ZodType>>(
  shape: Shape,
): { [Name in keyof Shape]: z.ZodOptional<z.ZodNullable<Shape[Name]>> } {
  const entries = Object.entries(shape).map(([name, schema]) => [name, schema.nullish()]);
  return Object.fromEntries(entries) as ReturnType<typeof nullishFields<Shape>>;
}

export function withoutNulls<T extends object>(fields: T): { [Name in keyof T]?: NonNullable<T[Name]> } {
  const entries = Object.entries(fields).filter(([, value]) => value !== null && value !== undefined);
  return Object.fromEntries(entries) as ReturnType<typeof withoutNulls<T>>;
}

export const ruleOutputSchema = z.array(z.strictObject(requestFields).partial()).max(LIMITS.ruleRequests);
