/** Which fields of a task or a source differ, for a person to read. */
import { isDeepStrictEqual } from 'node:util';
import { isJsonObject, type Json, type JsonObject } from '../data/json.ts';
import { MASK } from '../data/mask.ts';
import type { FieldChange } from './declaration-schema.ts';

const LONGEST_VALUE = 300;
const MOST_FIELDS = 50;

/** A value, and the same with its credentials masked. */
export interface Side<Value = JsonObject> {
  readonly real: Value;
  readonly shown: Value;
}

function cut(value: Json | undefined): Json {
  const text = typeof value === 'string' ? value : JSON.stringify(value ?? null);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE).toWellFormed()}…` : (value ?? null);
}

/** A variable's former value may be a secret under a name that says nothing, as the end of Slack's URLs is. */
function withoutTokens(value: Json | undefined): Json | undefined {
  if (typeof value === 'string')
    return value.replace(/[\w+-]{20,}/g, (word) => (/\d|[A-Z]{2}/.test(word) ? MASK : word));
  if (Array.isArray(value)) return value.map((each) => withoutTokens(each) ?? null);
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, withoutTokens(each) ?? null]));
}

function partOf({ real, shown }: Side<Json | undefined>, name: string): Side<Json | undefined> {
  const part = (value: Json | undefined): Json | undefined =>
    isJsonObject(value) && Object.hasOwn(value, name) ? value[name] : undefined;
  return { real: part(real), shown: part(shown) };
}

function* differences(
  path: readonly string[],
  from: Side<Json | undefined>,
  to: Side<Json | undefined>,
): Generator<FieldChange> {
  if (isDeepStrictEqual(from.real, to.real)) return;
  if (!isJsonObject(from.shown) || !isJsonObject(to.shown))
    return yield { name: path.join('.'), from: cut(withoutTokens(from.shown)), to: cut(to.shown) };
  for (const name of new Set([...Object.keys(to.shown), ...Object.keys(from.shown)]))
    yield* differences([...path, name], partOf(from, name), partOf(to, name));
}

export function fieldChanges(from: Side, to: Side): FieldChange[] {
  return [...differences([], from, to).take(MOST_FIELDS)];
}
