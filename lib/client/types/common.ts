/**
 * These types are written out, not inferred from the schemas, so that users need no zod to compile against
 * them. A test holds the two together.
 */
import type { BodyAs, Method } from '../../model/contract/plugins.ts';
import type { Json } from '../json.ts';
import type { FieldError, Problem } from './problem.ts';

export type { FieldError, Problem } from './problem.ts';

/** ISO 8601 with `Z` or an offset, or a Date. */
export type Time = string | Date;

/** Such as `500ms`, `90s`, `1h30m` or `14d`. */
export type Duration = string;

export type Unit = 'seconds' | 'minutes' | 'hours' | 'days';

/** Keys joined by dots, or a list of keys. */
export type Path = string | readonly (string | number)[];

export type HeaderMap = Record<string, string>;

/** Each field may be left out, or be null. */
export type Optional<Fields> = { [Name in keyof Fields]?: Fields[Name] | null | undefined };

export type Nullable<Fields> = { [Name in keyof Fields]: Fields[Name] | null };

export interface InNamespace {
  namespace: string;
}

export interface Named extends InNamespace {
  id: string;
}

export interface Idempotent {
  /** Makes a repeat of this call harmless, even from another process. One is generated if left out. */
  idempotencyKey?: string | undefined;
}

export interface Paging {
  /** Items in a page, at most 1,000. @default 50 */
  limit?: number | undefined;
  cursor?: string | null | undefined;
  order?: 'asc' | 'desc' | undefined;
}

/** Both ends are included. */
export interface Period {
  from?: Time | undefined;
  to?: Time | undefined;
}

export interface Page<Item> {
  items: Item[];
  /** Null on the last page. A page may be short without being the last. */
  cursor: string | null;
}

/** What became of one item of a batch. */
export interface ItemResult {
  status: number;
  id?: string | undefined;
  error?: Problem | undefined;
  warnings?: FieldError[] | undefined;
}

/** What one call of a bulk operation did. */
export interface Progress {
  count: number;
  cursor: string | null;
  /** A result for each of `ids`, where those were given. */
  items?: ItemResult[] | undefined;
}

/** What tasks and events have in common. An event's values override its task's. */
export interface RequestSettings {
  requestUrl: string;
  /** @default POST */
  requestMethod: Method;
  requestHeaders: HeaderMap;
  requestBodyAs: BodyAs;
  /** A rule's name, or a list of names to chain. */
  ruleId: string | readonly string[];
  /** How long an event's execution waits, in `eventDelayUnit`. */
  eventDelayValue: number;
  /** @default minutes */
  eventDelayUnit: Unit;
  /** Each event replaces the waiting one and restarts the wait. */
  eventDelayDebounce: boolean;
  /** Caps a debounce, counted from the window's first event. */
  eventDelayMaxWait: Duration;
}

export interface DelayShorthands {
  eventDelay: Duration;
  debounce: Duration;
  throttle: Duration;
}

/** Lists leave both out. */
export interface ShownBody {
  /** Parsed where it is JSON, and text where it is UTF-8. */
  requestBody?: Json | undefined;
  /** Any other body. */
  requestBodyBase64?: string | undefined;
}
