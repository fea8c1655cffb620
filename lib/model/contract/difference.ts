/** Which fields of a task or a source differ, for a person to read. */
import { isDeepStrictEqual } from 'node:util';
import { isJsonObject, type Json, type JsonObject } from '../data/json.ts';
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
    return yield { name: path.join('.'), from: cut(from.shown), to: cut(to.shown) };
  for (const name of new Set([...Object.keys(to.shown), ...Object.keys(from.shown)]))
    yield* differences([...path, name], partOf(from, name), partOf(to, name));
}

export function fieldChanges(from: Side, to: Side): FieldChange[] {
  return [...differences([], from, to).take(MOST_FIELDS)];
}
