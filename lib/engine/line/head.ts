/** The front of an ordered lane's line: its oldest unfinished delivery, and only if that can start. */
import { query } from '../../aws/query.ts';
import { partitions } from '../../model/stored/keys.ts';
import { isInLine, keepsPlace } from '../../model/stored/line-keys.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import type { EntryRow, Hold } from '../../model/stored/rows/slot.ts';
import { SECOND } from '../../model/time/duration.ts';
import { cancelDelivery } from '../deliveries/cancel.ts';
import { haltIfOwed } from '../deliveries/halt.ts';
import { readDelivery } from '../deliveries/ready.ts';
import type { Context } from '../invocation/context.ts';
import { type Lane, voidReason, wants } from '../lanes/lane.ts';
import { type Front, NO_ENTRIES } from './entries.ts';

/** How many entries of finished deliveries one look clears away. */
const CLEARED_AT_ONCE = 25;

/** The head has a wake-up of its own, which comes to the line. The slot's follows it, in case the head is cancelled. */
const AFTER_HEAD_MS = 5 * SECOND;

function blockedUntil({ lease, dueAt = 0 }: DeliveryRow, now: number): number {
  return Math.max(now, lease?.until ?? dueAt) + AFTER_HEAD_MS;
}

export async function readHead(context: Context, { ref }: Lane, holds: readonly Hold[]): Promise<Front> {
  const { store, clock } = context;
  for (let cleared = 0; cleared < CLEARED_AT_ONCE; cleared++) {
    const [entry, next] = (await query<EntryRow>(context, { partition: partitions.parked(ref), limit: 2 }))
      .rows;
    if (!entry) return NO_ENTRIES;
    const behind = { entries: [], more: next !== undefined, seated: false };
    const hold = holds.find(({ deliveryId }) => deliveryId === entry.deliveryId);
    if (hold) return { ...behind, seated: true, blockedUntil: hold.until };

    const { row, lane, secret } = await readDelivery(context, ref, entry.deliveryId);
    const canStart = row && isInLine(row, entry, clock.now());
    if (row && (canStart || keepsPlace(row, entry))) {
      if (canStart && wants(lane, row))
        return { ...behind, entries: [entry], head: { row, lane, secret, entry } };
      if (row.lease || wants(lane, row)) return { ...behind, blockedUntil: blockedUntil(row, clock.now()) };
      // It stays if it has been claimed or retried meanwhile, so it is read again.
      await cancelDelivery(context, row, voidReason(lane, row));
      continue;
    }
    const halted = row?.place === entry.sk && lane && (await haltIfOwed(context, lane, row))?.halted;
    await store.delete(entry);
    if (halted) break;
  }
  return { entries: [], more: true, seated: false, blockedUntil: clock.now() };
}
