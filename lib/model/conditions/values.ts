/** Reads values as a criterion's type. Text counts as a number or a boolean, since a form has only text. */
import { BadValue } from '../contract/errors.ts';
import { isJsonObject, type Json, scalarText } from '../data/json.ts';
import { epochMs, parseTime } from '../time/time.ts';
import { Budget, COST } from './budget.ts';
import { type Decimal, parseDecimal } from './decimal.ts';
import { typeOfValue, type ValueType } from './operators.ts';
import { withoutAccents } from './text.ts';

/** A text this long is normalized once, however many criteria look at it. */
const LONG_TEXT = 1000;

/** Every reading is paid for from the budget. Without one it is free, as for checking a criterion's own value. */
export class Reader {
  readonly budget: Budget;
  readonly #plain = new Map<string, string>();
  readonly #folded = new Map<string, string>();

  constructor(budget = new Budget(Infinity)) {
    this.budget = budget;
  }

  /** Without accents and outer spaces. */
  plain(text: string): string {
    return remembered(this.#plain, text, () => withoutAccents(text, this.budget).trim());
  }

  text(value: Json | undefined, normalize = false): string | undefined {
    const text = scalarText(value);
    if (!text || !normalize) return text;
    // Ending in upper case makes ß equal ss, and the two Greek sigmas each other.
    return remembered(this.#folded, text, () => this.plain(text).toLowerCase().toUpperCase());
  }

  number(value: Json | undefined): Decimal | undefined {
    return parseDecimal(this.#whole(scalarText(value))?.trim() ?? '');
  }

  boolean(value: Json | undefined): boolean | undefined {
    const text = this.#whole(scalarText(value))?.trim().toLowerCase();
    return text === 'true' || text === 'false' ? text === 'true' : undefined;
  }

  /** A time, in UTC unless it has an offset, or seconds or milliseconds since the epoch. */
  time(value: Json | undefined): number | undefined {
    const text = scalarText(value);
    if (text === undefined) return undefined;
    if (this.number(text)) return Math.round(epochMs(Number(text)));
    this.budget.spend(COST.time);
    try {
      return parseTime(text, 'UTC');
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      this.budget.spend(COST.unreadableTime);
      return undefined;
    }
  }

  /** Of an array or an object. Listing a large object's keys sorts them. */
  keys(value: object): string[] {
    const keys = Object.keys(value);
    this.budget.spend(keys.length * COST.value);
    return keys;
  }

  /** Text that is the same for equal values, so that long lists meet through a set. Undefined if unreadable. */
  identity(value: Json, type: ValueType | undefined, normalize = false): string | undefined {
    const inner = (child: Json): string =>
      `${typeOfValue(child)}:${this.identity(child, typeOfValue(child), normalize)}`;
    switch (type) {
      case undefined:
        return this.#whole(value === null ? 'null' : undefined);
      case 'STRING':
        return this.#whole(JSON.stringify(this.text(value, normalize)));
      case 'NUMBER': {
        const number = this.number(value);
        return number && `${number.sign}.${number.digits}e${number.exponent}`;
      }
      case 'DATE':
        return this.time(value)?.toString();
      case 'BOOLEAN':
        return this.boolean(value)?.toString();
      case 'ARRAY':
        return this.#whole(Array.isArray(value) ? `[${value.map(inner).join()}]` : undefined);
      case 'OBJECT': {
        if (!isJsonObject(value)) return this.#whole(undefined);
        const members = this.keys(value).map((key) => JSON.stringify(key) + inner(value[key] ?? null));
        return this.#whole(`{${members.sort().join()}}`);
      }
    }
  }

  /** Pays for a value whose every character is read or written. */
  #whole(text: string | undefined): string | undefined {
    this.budget.spend(COST.value + (text?.length ?? 0) * COST.character);
    return text;
  }
}

function remembered(results: Map<string, string>, text: string, convert: () => string): string {
  if (text.length < LONG_TEXT) return convert();
  const result = results.get(text) ?? convert();
  results.set(text, result);
  return result;
}
