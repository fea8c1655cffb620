/** Reading a lane's line, and the delivery behind an entry. */
import { pages } from '../../aws/query.ts';
import { partitions } from '../../model/stored/keys.ts';
import { isInLine } from '../../model/stored/line-keys.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { EntryRow, Hold } from '../../model/stored/rows/slot.ts';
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
  if (row && isInLine(row, entry)) {
    if (wants(lane, row)) return { row, lane, secret, entry };
    await cancelDelivery(context, row, voidReason(lane, row));
  }
  await context.store.delete(entry);
  return undefined;
}
