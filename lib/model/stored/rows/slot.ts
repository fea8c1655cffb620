/** A lane's line of waiting deliveries, and the slot that says who may leave it. */
import type { LaneRef } from './lane.ts';
import type { Row } from './row.ts';

/** One attempt's place among those that a lane may have in flight. */
export interface Hold {
  readonly deliveryId: string;
  readonly token: string;
  readonly until: number;
  /** Its delivery came from the line, so no message of its own comes back if its worker dies. */
  readonly fromLine?: true | undefined;
}

/**
 * One page of a lane's slot. Each hold has a numbered seat, and a page has a few of those, so that no write
 * grows with the concurrency. Only the first page has the other fields.
 *
 * `dueAt` is set while deliveries wait for the slot, and is when a wake-up will look at them.
 */
export interface SlotRow extends Row, LaneRef {
  readonly [seat: `seat${number}`]: Hold | undefined;
  /** The earliest start that the rate limit allows. */
  readonly nextStart?: number | undefined;
  /** How often the slot has been told of waiters since it became due, and who made it so. */
  readonly notices?: number | undefined;
  readonly firstNotice?: string | undefined;
  /** Format 1 kept every hold in this list. One that has been given up is null. */
  readonly holds?: readonly (Hold | null)[] | undefined;
}

/** A delivery in its lane's line, where it waits for a seat or a consumer. Entries sort oldest first. */
export interface EntryRow extends Row, LaneRef {
  readonly deliveryId: string;
}

/** A fork that may have a delivery to give to a consumer, or to a probe. */
export interface OfferRow extends Row, LaneRef {
  /** When it was listed, or last gave something. */
  readonly since: number;
  /** How often it has been listed. With `rev`, this shows that it was listed again after being read. */
  readonly notices: number;
}

/** The invocations of the delivery function that a task occupies, kept while some of its attempts hang. */
export interface HangingRow extends Row {
  readonly [invocation: `by${string}`]: { readonly until: number; readonly hangs: boolean } | undefined;
}

/** A message that waits for room in its task's share of the invocations. */
export interface DeferredRow extends Row {
  readonly message: string;
}
