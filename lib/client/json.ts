/** JSON whose numbers keep their digits. Node 20 has no `JSON.rawJSON`, so a library reads and writes it. */
import { isNumber, parse, stringify } from 'lossless-json';
import { UsageError } from './base-errors.ts';

/** Present from Node 21. */
const native = JSON as { rawJSON?: (text: string) => unknown; isRawJSON?: (value: unknown) => boolean };

/** A number that a JavaScript number would change, such as `1.10` or a 64-bit id. */
export class JsonNumber {
  /** The number as it was written. */
  readonly rawJSON: string;

  constructor(digits: string) {
    if (!isNumber(digits)) throw new UsageError(`${JSON.stringify(digits)} is not a JSON number.`);
    this.rawJSON = digits;
  }

  toString(): string {
    return this.rawJSON;
  }

  /** The nearest JavaScript number. */
  valueOf(): number {
    return Number(this.rawJSON);
  }

  /** Where `JSON.stringify` cannot write the digits as a number, it writes them as a string. */
  toJSON(): unknown {
    return native.rawJSON?.(this.rawJSON) ?? this.rawJSON;
  }
}

export type Json = null | boolean | number | string | JsonNumber | Json[] | { [key: string]: Json };

export function numberOf(digits: string): number | JsonNumber {
  return String(Number(digits)) === digits ? Number(digits) : new JsonNumber(digits);
}

/** `JSON.parse`, but a number that would change becomes a `JsonNumber`. */
export function parseJson(text: string): Json {
  return parse(text, null, { parseNumber: numberOf, onDuplicateKey: ({ newValue }) => newValue }) as Json;
}

const exactNumbers = {
  test: (value: unknown): boolean => value instanceof JsonNumber || native.isRawJSON?.(value) === true,
  stringify: (value: unknown): string => (value as JsonNumber).rawJSON,
};

/** `JSON.stringify`, but a `JsonNumber` or a bigint is written with all its digits. */
export function stringifyJson(value: unknown, indent?: number): string {
  return stringify(value, null, indent, [exactNumbers]) ?? 'null';
}
