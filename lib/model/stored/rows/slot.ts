/** A lane's slot, and the line of deliveries that wait for it. */
import type { LaneRef } from './lane.ts';
import type { Row } from './row.ts';

export interface Hold {
  readonly deliveryId: string;
  readonly token: string;
  readonly until: number;
}

/** `dueAt` is set while deliveries are known to wait, and is when a wake-up will look at them. */
export interface SlotRow extends Row, LaneRef {
  readonly holds: readonly Hold[];
  /** The earliest start that the rate limit allows. */
  readonly nextStart?: number | undefined;
}

/** A delivery that waits for a slot or a consumer. Entries sort oldest first. */
export interface EntryRow extends Row, LaneRef {
  readonly deliveryId: string;
}
