/** JSON whose numbers keep their digits. */

declare global {
  interface JSON {
    rawJSON(text: string): RawNumber;
    isRawJSON(value: unknown): value is RawNumber;
  }
}

/** A number that a double would change, such as `1.10` or a 64-bit id. `JSON.stringify` writes it as is. */
export interface RawNumber {
  readonly rawJSON: string;
}

export type Json = null | boolean | number | string | RawNumber | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

/** Text without this holds only small integers, and can skip the reviver, which is several times slower. */
const FRAGILE_NUMBER = /(?:^|"\s*:|[,[])\s*(?:-0|-?\d+[.eE]|-?\d{16})/;

function keepDigits(_key: string, value: unknown, context?: { source?: string }): unknown {
  const source = context?.source;
  return typeof value === 'number' && source !== undefined && source !== String(value)
    ? JSON.rawJSON(source)
    : value;
}

/** Throws a SyntaxError. Check `nestsDeeperThan` first where the text comes from outside. */
export function parseJson(text: string): Json {
  return JSON.parse(text, FRAGILE_NUMBER.test(text) ? keepDigits : undefined) as Json;
}

export function nestsDeeperThan(text: string, limit: number): boolean {
  let depth = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const char = text[i];
    if (inString) {
      if (char === '\\') i++;
      else if (char === '"') inString = false;
    } else if (char === '"') inString = true;
    else if (char === '{' || char === '[') {
      if (++depth > limit) return true;
    } else if (char === '}' || char === ']') depth--;
  }
  return false;
}

export function isJsonText(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Node 20, which can run a synth or the command line, has no such values and no way to ask. */
export function isRawNumber(value: unknown): value is RawNumber {
  return (JSON as Partial<JSON>).isRawJSON?.(value) === true;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isRawNumber(value);
}

/** A string, number or boolean as the text that was written; undefined for anything else. */
export function scalarText(value: Json | undefined): string | undefined {
  if (isRawNumber(value)) return value.rawJSON;
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}
