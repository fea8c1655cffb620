import type { Json } from '../json.ts';
import type {
  DelayShorthands,
  FieldError,
  Idempotent,
  ItemResult,
  Named,
  Optional,
  Period,
  RequestSettings,
  ShownBody,
} from './common.ts';

interface EventOptions extends RequestSettings {
  /** Fire every task whose pattern starts with `eventPattern`. */
  eventPatternPrefix: boolean;
  /** Make the fork without firing it. */
  forkOnly: boolean;
  /** Start the fork afresh, dropping its own changes and counters. */
  forkOverwrite: boolean;
}

export interface EventInput extends Optional<EventOptions & DelayShorthands> {
  /** The event's name. */
  eventPattern?: string | null | undefined;
  /** An object is merged over the task's body; anything else replaces it. */
  requestBody?: unknown;
  /** What conditions and `forkIdPath` look at. @default requestBody */
  conditionData?: unknown;
  /** Fire this fork of each matching task, making it on first use. */
  forkId?: string | number | null | undefined;
}

/** An event for the tasks that match its name, or for the one task with this id. */
export type Addressee = { eventPattern: string; id?: undefined } | { id: string };

export interface BatchEvent extends EventInput, Idempotent {
  eventPattern: string;
}

export interface Accepted {
  id: string;
  /** An earlier request had the same idempotency key. That may have been a try of this very call. */
  duplicate: boolean;
  warnings?: FieldError[] | undefined;
}

export interface EventResult extends ItemResult {
  duplicate?: boolean | undefined;
}

export interface StoredEvent extends Named, Optional<EventOptions>, ShownBody {
  eventPattern: string | null;
  source: string | null;
  /** Set where the event was for one task alone. */
  taskId: string | null;
  forkId: string | null;
  contentType: string | null;
  /** Of the body, in bytes. */
  size: number;
  createdAt: string;
  conditionData?: Json | undefined;
}

export interface EventFilters extends Period {
  /** May end in a wildcard. */
  eventPattern?: string | undefined;
  source?: string | undefined;
}

export interface RawBody {
  contentType: string | null;
  bytes: Uint8Array;
}
