/** An ordered task's intake: its accepted events, numbered before their senders got an answer. */
import type { Pass } from './event.ts';
import type { Row } from './row.ts';

export interface IntakeCounterRow extends Row {
  /** The last number given out. One whose taker died has no item, and nobody waits for it. */
  readonly issued: number;
  /** Who is working through the intake. This only spares work: two at once keep the order too. */
  readonly worker?: { readonly token: string; readonly until: number; readonly number: number } | undefined;
}

/** The events of one request. The sort key is its number. */
export interface IntakeRow extends Row {
  readonly passes: readonly Pass[];
  /** Where a worker that ran out of time stopped: at which pass, and after which fork of a broadcast. */
  readonly from?: { readonly index: number; readonly after?: string | undefined } | undefined;
}
