/** Finds the deliveries that would otherwise wait a long time to learn that their lane has changed. */
import { pageAfter, pages } from '../../aws/query.ts';
import { isFinished } from '../../model/contract/status.ts';
import { indexKeys } from '../../model/stored/indexing.ts';
import { keys, partitions, refOf } from '../../model/stored/keys.ts';
import { INDEX } from '../../model/stored/layout.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { EntryRow, OfferRow } from '../../model/stored/rows/slot.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import type { CleanUp } from '../lanes/clean-up.ts';
import { type Lane, readLane, voidReason, wants } from '../lanes/lane.ts';
import { readFront } from '../line/entries.ts';
import { isFormatOneEntry } from '../line/offers.ts';
import { noteWaiters } from '../line/slot.ts';
import { cancelDelivery } from './cancel.ts';

const PAGE = 100;

/** Cancels the delivery if its lane no longer wants it, and otherwise answers it if it is unfinished. */
async function pruneOne(context: Context, namespace: string, id: string): Promise<DeliveryRow | undefined> {
  const row = await context.store.get<DeliveryRow>(keys.delivery(namespace, id));
  if (!row || isFinished(row.status)) return undefined;
  // Read after the row, so that the row is not from a later epoch than the lane's.
  const lane = await readLane(context, row);
  if (wants(lane, row)) return row;
  await cancelDelivery(context, row, voidReason(lane, row));
  return undefined;
}

/** True if the entry's delivery still waits. Otherwise the entry is deleted. */
async function pruneEntry(context: Context, entry: EntryRow): Promise<boolean> {
  if (await pruneOne(context, entry.namespace, entry.deliveryId)) return true;
  await context.store.delete(entry);
  return false;
}

/** Deletes the entries that it finds left behind by a crash, which nobody else comes to in an idle line. */
export async function hasLine(context: Context, ref: LaneRef): Promise<boolean> {
  for await (const entries of pages<EntryRow>(context, { partition: partitions.parked(ref), limit: 1 })) {
    for (const entry of entries) if (await pruneEntry(context, entry)) return true;
  }
  return false;
}

export async function pruneParked(context: Context, cleanUp: CleanUp): Promise<string | undefined> {
  const page = await pageAfter<EntryRow>(
    context,
    { partition: partitions.parked(cleanUp), limit: PAGE },
    cleanUp.after,
  );
  await inParallel(page.rows, (entry) => pruneEntry(context, entry));
  return page.after;
}

/**
 * Drops a deleted task's list of forks. Entries that format 1 left there are cancelled if they are void, and
 * sent on if the task has a URL instead.
 */
export async function pruneOffered(
  context: Context,
  cleanUp: CleanUp,
  lane: Lane | undefined,
): Promise<string | undefined> {
  if (cleanUp.forkId !== undefined || (!cleanUp.prune && lane?.settings.pull)) return undefined;
  const page = await pageAfter<EntryRow | OfferRow>(
    context,
    { partition: partitions.offered(cleanUp), limit: PAGE },
    cleanUp.after,
  );
  await inParallel(page.rows, async (entry) => {
    if (!isFormatOneEntry(entry)) return lane ? undefined : context.store.delete(entry);
    const row = await pruneOne(context, entry.namespace, entry.deliveryId);
    if (row && lane?.settings.pull) return;
    await context.store.delete(entry);
    if (row?.dueAt !== undefined) await context.queues.send(wakeUpFor(row, row.dueAt));
  });
  return page.after;
}

/** The index can lag. A delivery that it misses is cancelled when its retry is due. */
export async function pruneRetrying(context: Context, cleanUp: CleanUp): Promise<string | undefined> {
  const index = { table: 'logs', layout: INDEX.byStatus } as const;
  const page = await pageAfter(
    context,
    { partition: indexKeys.retrying(cleanUp), index, limit: PAGE },
    cleanUp.after,
  );
  await inParallel(page.rows, ({ sk }) => pruneOne(context, cleanUp.namespace, sk));
  return page.after;
}

/** A raised limit, or a change of the lane's gate, may let waiting deliveries start. */
export async function nudgeSlot(context: Context, cleanUp: CleanUp): Promise<undefined> {
  const { entries } = await readFront(context, cleanUp, 1);
  if (entries.length) await noteWaiters(context, refOf(cleanUp), context.clock.now());
}
