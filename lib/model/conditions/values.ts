/** Reads values as a criterion's type. Text counts as a number or a boolean, since a form has only text. */
import { BadValue } from '../contract/errors.ts';
import { isJsonObject, type Json, scalarText } from '../data/json.ts';
import { epochMs, parseTime } from '../time/time.ts';
import { type Decimal, parseDecimal } from './decimal.ts';
import { typeOfValue, type ValueType } from './operators.ts';

export function withoutAccents(text: string): string {
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC');
}

export function asText(value: Json | undefined, normalize = false): string | undefined {
  const text = scalarText(value);
  // Ending in upper case makes ß equal ss, and the two Greek sigmas each other.
  return text && normalize ? withoutAccents(text).trim().toLowerCase().toUpperCase() : text;
}

export function asNumber(value: Json | undefined): Decimal | undefined {
  return parseDecimal(scalarText(value)?.trim() ?? '');
}

export function asBoolean(value: Json | undefined): boolean | undefined {
  const text = scalarText(value)?.trim().toLowerCase();
  return text === 'true' || text === 'false' ? text === 'true' : undefined;
}

/** A time, in UTC unless it has an offset, or seconds or milliseconds since the epoch. */
export function asTime(value: Json | undefined): number | undefined {
  const text = scalarText(value);
  if (text === undefined) return undefined;
  if (asNumber(text)) return Math.round(epochMs(Number(text)));
  try {
    return parseTime(text, 'UTC');
  } catch (error) {
    if (error instanceof BadValue) return undefined;
    throw error;
  }
}

/** Text that is the same for equal values, so that long lists meet through a set. Undefined if unreadable. */
export function identityOf(value: Json, type: ValueType | undefined, normalize = false): string | undefined {
  const inner = (child: Json): string =>
    `${typeOfValue(child)}:${identityOf(child, typeOfValue(child), normalize)}`;
  switch (type) {
    case undefined:
      return value === null ? 'null' : undefined;
    case 'STRING':
      return JSON.stringify(asText(value, normalize));
    case 'NUMBER': {
      const number = asNumber(value);
      return number && `${number.sign}.${number.digits}e${number.exponent}`;
    }
    case 'DATE':
      return asTime(value)?.toString();
    case 'BOOLEAN':
      return asBoolean(value)?.toString();
    case 'ARRAY':
      return Array.isArray(value) ? `[${value.map(inner).join()}]` : undefined;
    case 'OBJECT': {
      if (!isJsonObject(value)) return undefined;
      const members = Object.entries(value).map(([key, child]) => JSON.stringify(key) + inner(child));
      return `{${members.sort().join()}}`;
    }
  }
}
