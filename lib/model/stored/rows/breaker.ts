import type { LaneRef } from './lane.ts';
import type { Row } from './row.ts';

/** An attempt, as a notification names it. */
export interface Witness {
  readonly deliveryId: string;
  readonly eventId?: string | undefined;
}

export interface BreakerNews extends Witness {
  readonly opened: boolean;
  readonly reason: string;
  readonly at: number;
}

/**
 * The breaker of a task, or of a fork with a URL of its own. This item decides. Whether it is open is then copied to
 * the lane's row, which every attempt reads anyway, and the item stays due until that has been done.
 */
export interface BreakerRow extends Row, LaneRef {
  /** Raised each time that it opens or closes, so that an old copy never replaces a newer one. */
  readonly step: number;
  /** While it is closed: the failed attempts in a row, and their delivery if they are all of one. */
  readonly failures?: number | undefined;
  readonly onlyOf?: string | undefined;
  readonly open?:
    (Witness & { readonly since: number; readonly probes: number; readonly nextProbeAt: number }) | undefined;
  /** It closed after `giveUpAfter`, and does not open again until the receiver has answered. */
  readonly gaveUp?: true | undefined;
  /** The changes that the notifications topic may not have heard of. */
  readonly news?: readonly BreakerNews[] | undefined;
}
