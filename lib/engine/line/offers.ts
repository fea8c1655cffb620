/** A task's list of the forks that may have something for a consumer or a probe. Its own line is always looked at. */
import { query } from '../../aws/query.ts';
import { digest, randomToken } from '../../model/stored/ids.ts';
import { laneId, partitions, refOf } from '../../model/stored/keys.ts';
import { FORMAT } from '../../model/stored/layout.ts';
import { OFFER_PREFIX, offerKey } from '../../model/stored/line-keys.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { EntryRow, OfferRow } from '../../model/stored/rows/slot.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import type { Lane } from '../lanes/lane.ts';
import { gateOf } from './gate.ts';

const PAGE = 100;

/** Comes after whatever gave the lane something to give. */
export async function offerLane({ store, clock }: Context, ref: LaneRef): Promise<void> {
  if (ref.forkId === undefined) return;
  await store.merge(offerKey(ref), {
    set: { ...refOf(ref), v: FORMAT.second, rev: randomToken() },
    setIfAbsent: { since: clock.now() },
    add: { notices: 1 },
  });
}

/** For a line that waits for a consumer or a probe. One that is shut waits for the clean-up that opens it. */
export async function announceWaiters(context: Context, lane: Lane): Promise<void> {
  if (gateOf(lane) !== 'shut') await offerLane(context, lane.ref);
}

/** Unless it has been offered again since `offer` was read. */
export async function withdraw({ store }: Context, offer: OfferRow): Promise<void> {
  await store.remove(offer, ['notices']);
}

/** Lets the other forks go first. */
export async function moveToBack({ store, clock }: Context, offer: OfferRow): Promise<void> {
  await store.merge(offer, { set: { since: clock.now() }, condition: 'attribute_exists(#pk)' });
}

/** Format 1 kept the waiting deliveries of a task and of all its forks where this list is. */
export function isFormatOneEntry(row: EntryRow | OfferRow): row is EntryRow {
  return 'deliveryId' in row;
}

async function moveToOwnLines(context: Context, entries: readonly EntryRow[]): Promise<void> {
  const lanes = new Map(entries.map((entry) => [laneId(entry), refOf(entry)]));
  await inParallel(entries, (entry) => context.store.put({ ...entry, pk: partitions.parked(entry) }));
  await inParallel([...lanes.values()], (ref) => offerLane(context, ref));
  await inParallel(entries, (entry) => context.store.delete(entry));
}

interface Offers {
  /** Those that have waited longest first. */
  readonly offers: readonly OfferRow[];
  readonly complete: boolean;
}

/** Of a long list, its start and a page from anywhere in it, so that every fork has its chance. */
export async function readOffers(context: Context, task: LaneRef): Promise<Offers> {
  const partition = partitions.offered(task);
  const { rows, next } = await query<EntryRow | OfferRow>(context, { partition, limit: PAGE });
  const old = rows.filter(isFormatOneEntry);
  await moveToOwnLines(context, old);
  if (next || old.length) {
    const from = OFFER_PREFIX + (old.length ? '' : digest(2, randomToken()));
    rows.push(
      ...(await query<OfferRow>(context, { partition, between: [from, `${OFFER_PREFIX}~`], limit: PAGE }))
        .rows,
    );
  }
  const offers = new Map(rows.flatMap((row) => (isFormatOneEntry(row) ? [] : [[row.sk, row] as const])));
  return { offers: [...offers.values()].sort((a, b) => a.since - b.since), complete: !next };
}

/** A lane that may have something to give. The task's own has no offer. */
export interface Giver {
  readonly ref: LaneRef;
  readonly since: number;
  readonly offer?: OfferRow;
}

export function giverOf(offer: OfferRow): Giver {
  return { ref: refOf(offer), since: offer.since, offer };
}
