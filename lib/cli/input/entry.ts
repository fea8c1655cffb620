import { type Json, JsonNumber, type FieldError } from '../../client/index.ts';
import { CliError } from '../exit.ts';
import { reportFailure } from '../session.ts';

/** One value of a file. */
export interface Entry<Value = Json> {
  readonly value: Value;
  /** `file:line` of the value, or of the field at this path in it. */
  readonly place: (path?: readonly string[]) => string;
}

export type Fields = Record<string, Json | undefined>;

/** The elements of the entry if it is a list, and otherwise the entry. */
export function spread(entry: Entry): Entry[] {
  if (!Array.isArray(entry.value)) return [entry];
  return entry.value.map((value, index) => ({
    value,
    place: (path = []) => entry.place([String(index), ...path]),
  }));
}

export function isFields(value: Json): value is Record<string, Json> {
  return (
    value !== null && typeof value === 'object' && !Array.isArray(value) && !(value instanceof JsonNumber)
  );
}

/** `what` is "a task" or the like. */
export function asObject({ value, place }: Entry, what: string): Entry<Fields> {
  if (isFields(value)) return { value, place };
  throw new CliError(`${place()}: Expected ${what} as an object with named fields.`);
}

export interface Refusal {
  readonly detail: string;
  readonly errors?: readonly FieldError[] | undefined;
}

/** Says why the API refused an entry, at the line of each bad field. */
export function reportRefusal({ place }: Pick<Entry, 'place'>, { detail, errors }: Refusal): void {
  if (!errors?.length) return reportFailure(`${place()}: ${detail}`);
  for (const { path, message } of errors)
    reportFailure(`${place(path.split('.'))}: ${`${path} ${message}`.trim()}`);
}
