/** Reading a lane's line, and the delivery behind an entry. */
import { pages } from '../../aws/query.ts';
import { partitions } from '../../model/stored/keys.ts';
import { entryKey, isInLine, keepsPlace } from '../../model/stored/line-keys.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { EntryRow, Hold } from '../../model/stored/rows/slot.ts';
import { withPlace } from '../../model/transitions/delivery.ts';
import { cancelDelivery } from '../deliveries/cancel.ts';
import { readDelivery, type Ready } from '../deliveries/ready.ts';
import type { Context } from '../invocation/context.ts';
import { voidReason, wants } from '../lanes/lane.ts';

/** An entry stays from when its delivery gets a seat until it is claimed, so a read has a few to pass over. */
const SPARE_ENTRIES = 8;

export interface Front {
  /** The oldest entries whose deliveries have no seat. */
  readonly entries: readonly EntryRow[];
  /** More such follow them. */
  readonly more: boolean;
  /** Entries were passed over whose deliveries have a seat. */
  readonly seated: boolean;
  /** The head of an ordered line cannot start, and it is no use looking again before this. */
  readonly blockedUntil?: number;
  /** The head of an ordered line, which had to be read to know that it can start. */
  readonly head?: Ready;
}

export const NO_ENTRIES: Front = { entries: [], more: false, seated: false };

export async function readFront(
  context: Context,
  ref: LaneRef,
  count: number,
  holds: readonly Hold[] = [],
): Promise<Front> {
  const held = new Set(holds.map(({ deliveryId }) => deliveryId));
  const limit = count + 1 + Math.min(held.size, SPARE_ENTRIES);
  const found: EntryRow[] = [];
  let seated = false;
  for await (const rows of pages<EntryRow>(context, { partition: partitions.parked(ref), limit })) {
    const waiting = rows.filter(({ deliveryId }) => !held.has(deliveryId));
    seated ||= waiting.length < rows.length;
    found.push(...waiting);
    if (found.length > count) break;
  }
  // A delivery whose message came twice can be in the line twice.
  const distinct = Map.groupBy(found.slice(0, count), ({ deliveryId }) => deliveryId);
  const entries = [...distinct.values()].flatMap((same) => same.slice(0, 1));
  return { entries, more: found.length > entries.length, seated };
}

/** Deletes an entry whose delivery has left the line, or is void. */
export async function readEntry(context: Context, entry: EntryRow): Promise<Ready | undefined> {
  const { row, lane, secret } = await readDelivery(context, entry, entry.deliveryId);
  if (row && isInLine(row, entry, context.clock.now())) {
    if (wants(lane, row)) return { row, lane, secret, entry };
    await cancelDelivery(context, row, voidReason(lane, row));
  } else if (row && keepsPlace(row, entry)) {
    // In a lane that is ordered no longer, it gives up its place and joins the line anew when it is due.
    if (lane?.settings.ordered || !(await context.store.save(row, withPlace(row, undefined))))
      return undefined;
  }
  await context.store.delete(entry);
  return undefined;
}

/** The place that a delivery keeps while it is attempted. */
export function placeOf({ row, lane, entry }: Ready): string | undefined {
  return lane.settings.ordered ? (entry?.sk ?? row.place) : undefined;
}

/** For a delivery that has been claimed. */
export async function leaveLine({ store }: Context, ready: Ready): Promise<void> {
  const { row } = ready;
  const entry = ready.entry ?? (row.place === undefined ? undefined : entryKey(row));
  if (entry && placeOf(ready) === undefined) await store.delete(entry);
}
