/**
 * One turn at a lane's slot: give up some holds, take others for the oldest waiting deliveries, park the rest.
 *
 * No waiter is missed. While the slot has no `dueAt`, a parker must write the slot to set one, which conflicts
 * with any release. While it has one, a parker writes its entry and then reads the slot, and whoever clears
 * `dueAt` writes the slot and then reads the entries, so one of the two sees the other.
 */
import { query } from '../../aws/query.ts';
import { CONFLICT } from '../../aws/store.ts';
import { arm } from '../../aws/timers.ts';
import { keys, partitions } from '../../model/stored/keys.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { EntryRow, Hold, SlotRow } from '../../model/stored/rows/slot.ts';
import { allocate, type Allocation, type Grant, RATE_HORIZON_MS } from '../../model/transitions/slot.ts';
import { entryFor, type Ready } from '../deliveries/ready.ts';
import type { Context } from '../invocation/context.ts';
import { type Lane, readLane } from '../lanes/lane.ts';
import { slotRow } from './slot.ts';

export interface ExchangeRequest {
  readonly lane: Lane;
  /** Deliveries that are due and not parked. */
  readonly arrivals: readonly Ready[];
  readonly released: readonly Hold[];
  /** How many attempts this invocation can still start. */
  readonly room: number;
  /** The slot as this invocation last wrote it. */
  readonly known?: SlotRow | undefined;
  /** Whether to read the entries even if the slot shows no waiters, or is full. */
  readonly look: boolean;
  /** Whether the wake-up that is armed for this time has come, or cannot be relied on. */
  readonly consumes: (dueAt: number) => boolean;
}

/** A delivery that has a slot: one that arrived, or one that was parked. */
export type Start = { readonly grant: Grant } & ({ readonly ready: Ready } | { readonly entry: EntryRow });

export interface Exchange {
  readonly lane: Lane;
  readonly slot: SlotRow | undefined;
  readonly starts: readonly Start[];
  /** An entry came in as the slot was marked idle. */
  readonly again: boolean;
}

async function readEntries(context: Context, ref: LaneRef, limit: number): Promise<EntryRow[]> {
  return (await query<EntryRow>(context, { partition: partitions.parked(ref), limit })).rows;
}

/** A holder that ends takes the next turn itself, so a full slot needs a wake-up only in case it dies. */
function nextLook({ left, full, holds, nextStart }: Allocation, now: number): number {
  if (left && !full) return Math.ceil(Math.max(now, (nextStart ?? now) - RATE_HORIZON_MS / 2));
  return Math.min(...holds.map(({ until }) => until));
}

export async function exchangeSlots(context: Context, request: ExchangeRequest): Promise<Exchange> {
  const { store, clock } = context;
  const { released, room } = request;
  const { ref } = request.lane;
  const key = keys.slot(ref);
  let { arrivals, look, lane } = request;
  // Giving up a slot that nobody waited for needs no read: the write fails if somebody does.
  let known = released.length && request.known?.dueAt === undefined ? request.known : undefined;

  const park = async (waiting: readonly Ready[]): Promise<void> => {
    await Promise.all(waiting.map(({ row }) => store.put(entryFor(partitions.parked(ref), row))));
    arrivals = arrivals.filter((each) => !waiting.includes(each));
  };
  const read = async (): Promise<SlotRow | undefined> => {
    const [current, slot] = await Promise.all([readLane(context, ref), store.get<SlotRow>(key)]);
    lane = current ?? lane;
    if (slot?.dueAt === undefined || !arrivals.length) return slot;
    await park(arrivals);
    // If the slot has gone idle by now, its last holder may have looked too early.
    const after = await store.get<SlotRow>(key);
    look ||= after?.dueAt === undefined;
    return after;
  };

  return store.contend(key, async () => {
    const slot = known ?? (await read());
    known = undefined;
    const armedAt = slot?.dueAt;
    const outstanding = armedAt !== undefined && request.consumes(armedAt) ? undefined : armedAt;
    const plan = (candidates: string[]): Allocation =>
      allocate(lane.settings, slot, { candidates, released, room, now: clock.now() });
    if (outstanding !== undefined && !look && !released.length && plan([]).full)
      return { lane, slot, starts: [], again: false };

    // An entry stays until its attempt has ended, so that a delivery whose worker dies is still in line.
    const entries =
      armedAt !== undefined || look
        ? await readEntries(context, ref, (slot?.holds.length ?? 0) + room + 1)
        : [];
    const allocation = plan([
      ...entries.map(({ deliveryId }) => deliveryId),
      ...arrivals.map(({ row }) => row.sk),
    ]);
    const starts = allocation.grants.flatMap((grant): Start[] => {
      const entry = entries.find(({ deliveryId }) => deliveryId === grant.deliveryId);
      const ready = arrivals.find(({ row }) => row.sk === grant.deliveryId);
      return entry ? [{ grant, entry }] : ready ? [{ grant, ready }] : [];
    });
    const unplaced = arrivals.filter(({ row }) => !starts.some(({ grant }) => grant.deliveryId === row.sk));
    if (unplaced.length) {
      await park(unplaced);
      look = true;
    }
    const waiting = entries.length + unplaced.length > 0;
    const dueAt = waiting ? Math.min(nextLook(allocation, clock.now()), outstanding ?? Infinity) : undefined;
    const changed = starts.length || released.length || dueAt !== armedAt;
    const saved = changed ? await store.save(slot, slotRow(context, ref, allocation, dueAt)) : slot;
    if (changed && !saved) return CONFLICT;
    if (saved && dueAt !== undefined && dueAt !== outstanding) await arm(context, wakeUpFor(saved, dueAt));
    const again =
      armedAt !== undefined && dueAt === undefined && (await readEntries(context, ref, 1)).length > 0;
    return { lane, slot: saved, starts, again };
  });
}
