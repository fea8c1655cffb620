/**
 * Reading and writing a lane's slot. Only taking seats can conflict. Giving one up, and saying that a delivery
 * waits, each change attributes of their own.
 */
import { ttlAt } from '../../aws/items.ts';
import { pages } from '../../aws/query.ts';
import { arm } from '../../aws/timers.ts';
import { maxInFlight } from '../../model/contract/definition.ts';
import { randomToken } from '../../model/stored/ids.ts';
import { indexAttributes } from '../../model/stored/indexing.ts';
import { keys, refOf } from '../../model/stored/keys.ts';
import { FORMAT } from '../../model/stored/layout.ts';
import { pageOf, seatOf, SEATS_PER_PAGE, slotPageKey } from '../../model/stored/line-keys.ts';
import { AT_ONCE } from '../../model/stored/messages.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { Hold, SlotRow } from '../../model/stored/rows/slot.ts';
import { DAY } from '../../model/time/duration.ts';
import { holdsIn } from '../../model/transitions/slot.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';

export interface Slot {
  readonly ref: LaneRef;
  readonly pages: readonly SlotRow[];
  readonly first: SlotRow | undefined;
  /** Also those that have run out. */
  readonly holds: readonly Hold[];
}

export function slotOf(ref: LaneRef, rows: readonly SlotRow[]): Slot {
  const first = rows.find(({ sk }) => sk === keys.slot(ref).sk);
  return { ref, pages: rows, first, holds: rows.flatMap(holdsIn) };
}

export async function readSlot(context: Context, ref: LaneRef): Promise<Slot> {
  const rows = await Array.fromAsync(pages<SlotRow>(context, { partition: keys.slot(ref).pk, limit: 200 }));
  return slotOf(ref, rows.flat());
}

/** Whether an attempt holds one of a limited number of seats. */
export async function isBusy(context: Context, { ref, settings }: Lane): Promise<boolean> {
  const { store, clock } = context;
  if (settings.concurrency === true) return false;
  // A list of tasks reads its first pages in one request.
  const firstPage = async (): Promise<Slot> =>
    slotOf(
      ref,
      [await store.get<SlotRow>(keys.slot(ref))].filter((page) => page !== undefined),
    );
  const { holds } = await (maxInFlight(settings) > SEATS_PER_PAGE ? readSlot(context, ref) : firstPage());
  return holds.some(({ until }) => until > clock.now());
}

/**
 * False if another has taken seats in the page since `slot` was read. A page that is left idle expires a day
 * after its holds, so that write also loses to a notice of waiters.
 */
export async function changePage(
  { store, clock }: Context,
  slot: Slot,
  page: number,
  changes: Partial<SlotRow>,
): Promise<boolean> {
  const key = slotPageKey(slot.ref, page);
  const previous = slot.pages.find(({ sk }) => sk === key.sk);
  const own = { ...changes, ...key, ...refOf(slot.ref), v: FORMAT.second };
  const next = { ...previous, ...own };
  const emptied = next.holds?.every((hold) => hold === null) && { holds: undefined };
  if (next.dueAt !== undefined) return store.amend(previous, { ...own, ...emptied });
  const idleAt = Math.max(clock.now(), next.nextStart ?? 0, ...holdsIn(next).map(({ until }) => until));
  return store.amend(previous, { ...own, ...emptied, ttl: ttlAt(idleAt + DAY) }, ['notices', 'firstNotice']);
}

/** Frees the seat that the token holds, if it still does. True if the slot is due, so that some may wait. */
export async function freeSeat({ store }: Context, ref: LaneRef, token: string): Promise<boolean> {
  const readFirst = (): Promise<SlotRow | undefined> => store.get<SlotRow>(keys.slot(ref));
  const seat = seatOf(token);
  let written: SlotRow | undefined;
  if (seat === undefined) {
    const index = (await readFirst())?.holds?.findIndex((hold) => hold?.token === token) ?? -1;
    if (index < 0) return false;
    // In place, so that the other holds keep their indexes.
    written = await store.update<SlotRow>(keys.slot(ref), {
      expression: `SET #holds[${index}] = :none, #v = :v`,
      condition: `#holds[${index}].#token = :token`,
      values: { ':none': null, ':v': FORMAT.second, ':token': token },
    });
  } else {
    written = await store.update<SlotRow>(slotPageKey(ref, pageOf(seat)), {
      expression: `REMOVE #seat${seat}`,
      condition: `#seat${seat}.#token = :token`,
      values: { ':token': token },
    });
  }
  const first = written?.sk === keys.slot(ref).sk ? written : await readFirst();
  return first?.dueAt !== undefined;
}

/**
 * Says that deliveries wait, and has the line looked at by `at`. The notice comes after their entries, and
 * refuses the write of anyone who found the line empty before it, so the slot stays due for as long as they wait.
 */
export async function noteWaiters(context: Context, ref: LaneRef, at: number): Promise<void> {
  const key = keys.slot(ref);
  const token = randomToken();
  const { dueKey, sweepAt } = indexAttributes({ ...key, dueAt: at }, undefined, context.clock.now());
  const set = { ...refOf(ref), v: FORMAT.second, ttl: undefined };
  const setIfAbsent = { firstNotice: token, dueAt: at, dueKey, sweepAt };
  const add = { notices: 1 };
  // During a deploy a worker of format 1 may hold a seat. It replaces the whole item unless `rev` has changed.
  const slot =
    (await context.store.merge<SlotRow>(key, {
      set,
      setIfAbsent: { ...setIfAbsent, rev: token },
      add,
      condition: 'attribute_not_exists(#holds)',
    })) ?? (await context.store.merge<SlotRow>(key, { set: { ...set, rev: token }, setIfAbsent, add }));
  const dueAt = slot?.dueAt ?? at;
  if (dueAt > at) await context.queues.send({ type: 'slot', lane: ref, at: AT_ONCE });
  else if (dueAt === at && slot?.firstNotice === token) await arm(context, { type: 'slot', lane: ref, at });
}
