/**
 * Takes seats of a lane's slot: first for the oldest deliveries in its line, and then for those that arrive.
 *
 * No waiter is missed. Whoever parks writes its entries, makes the slot due, and then comes here to look at the
 * seats. Whoever frees a seat then looks whether the slot is due. So one of the two sees the other.
 */
import { CONFLICT } from '../../aws/store.ts';
import { arm } from '../../aws/timers.ts';
import type { Settings } from '../../model/contract/definition.ts';
import { keys } from '../../model/stored/keys.ts';
import { AT_ONCE } from '../../model/stored/messages.ts';
import type { EntryRow, Hold, SlotRow } from '../../model/stored/rows/slot.ts';
import {
  allocate,
  type Allocation,
  type Candidate,
  firstExpiry,
  type Grant,
  isFull,
  lookAgainAt,
  nextChance,
  occupy,
  pageOfGrant,
  stopLooking,
} from '../../model/transitions/slot.ts';
import type { Ready } from '../deliveries/ready.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { type Lane, readLane } from '../lanes/lane.ts';
import { type Front, NO_ENTRIES, readFront } from './entries.ts';
import { gateOf } from './gate.ts';
import { readHead } from './head.ts';
import { changePage, freeSeat, readSlot, type Slot } from './slot.ts';

/** A worker that has lost this many writes in a row leaves the line to those who won them. */
const CROWDED = 3;

export interface TakeRequest {
  readonly lane: Lane;
  /** The lane was read some time ago, and its limits may have changed. */
  readonly stale?: boolean;
  /** Deliveries that are due and not in the line. */
  readonly arrivals: readonly Ready[];
  /** How many attempts the caller can start. */
  readonly room: number;
  /** Whether the wake-up that was armed for this time has come, or cannot be relied on. */
  readonly isSpent: (dueAt: number) => boolean;
}

/** A delivery that has a seat: one that arrived, or one from the line, which may have been `read` just before. */
export type Start = { readonly grant: Grant } & (
  { readonly ready: Ready } | { readonly entry: EntryRow; readonly read: Ready | undefined }
);

export interface Taken {
  /** Undefined, with nothing taken, if it is gone, its gate has changed, or its line is left to others. */
  readonly lane: Lane | undefined;
  readonly starts: readonly Start[];
  /** Another got to some of the seats first, so it is worth looking again. */
  readonly outrun: boolean;
  readonly front: Front;
  /** When those that were left without a seat may get one. */
  readonly nextChance: number;
}

/**
 * Frees the seats whose holders have died, and the `unsure` ones, whose write seemed to be refused. The SDK can
 * repeat a write that had succeeded, and be refused the second time.
 */
async function readLiveSlot(context: Context, { ref }: Lane, unsure: readonly Grant[]): Promise<Slot> {
  for (;;) {
    const slot = await readSlot(context, ref);
    const now = context.clock.now();
    const stale = slot.holds.filter(
      (hold) => hold.until <= now || unsure.some(({ token }) => token === hold.token),
    );
    if (!stale.length) return slot;
    await inParallel(stale, async ({ deliveryId: id, token, until }) => {
      if (until <= now) await context.queues.send({ type: 'delivery', lane: ref, id, at: until });
      await freeSeat(context, ref, token);
    });
  }
}

type Waiting = Candidate & ({ readonly ready: Ready } | { readonly entry: EntryRow });

function oldestFirst({ entries }: Front, arrivals: readonly Ready[], holds: readonly Hold[]): Waiting[] {
  const placed = new Set([...holds, ...entries].map(({ deliveryId }) => deliveryId));
  return [
    ...entries.map((entry) => ({ deliveryId: entry.deliveryId, fromLine: true as const, entry })),
    ...arrivals
      .filter(({ row }) => !placed.has(row.sk))
      .map((ready) => ({ deliveryId: ready.row.sk, ready })),
  ];
}

/** In an ordered lane, one that arrives gets a seat only as the head of the line. */
function headOnly({ entries }: Front, arrivals: readonly Ready[]): Waiting[] {
  return entries.map((entry) => {
    const hasMessage = arrivals.some(({ row }) => row.sk === entry.deliveryId);
    return { deliveryId: entry.deliveryId, fromLine: hasMessage ? undefined : true, entry };
  });
}

/** A holder that ends looks at the line itself, so a full slot needs a wake-up only in case it dies. */
function nextLook(settings: Settings, after: Allocation, front: Front, now: number): number | undefined {
  const isLeft = ({ deliveryId }: EntryRow): boolean =>
    !after.grants.some((grant) => grant.deliveryId === deliveryId);
  if (front.more || front.entries.some(isLeft)) return front.blockedUntil ?? nextChance(settings, after, now);
  const watched = front.seated || after.holds.some(({ fromLine }) => fromLine);
  return watched ? firstExpiry(after.holds) : undefined;
}

/** Writes the pages in order, and stops at one that another has changed. Undefined if that is the first. */
async function writePages(
  context: Context,
  slot: Slot,
  grants: readonly Grant[],
  firstPage: Partial<SlotRow>,
): Promise<Grant[] | undefined> {
  const byPage = Map.groupBy(grants, pageOfGrant);
  const numbers = new Set([...(Object.keys(firstPage).length ? [0] : []), ...byPage.keys()]);
  let written: Grant[] | undefined = numbers.size ? undefined : [];
  for (const page of numbers) {
    const own = byPage.get(page) ?? [];
    if (!(await changePage(context, slot, page, { ...occupy(own), ...(page === 0 && firstPage) }))) break;
    written = [...(written ?? []), ...own];
  }
  return written;
}

/** Makes sure that a wake-up comes soon, in case the others all end first. The pause keeps more from crowding in. */
async function leaveToOthers(
  context: Context,
  { ref, first }: Slot,
  { isSpent }: TakeRequest,
): Promise<void> {
  const dueAt = first?.dueAt;
  if (dueAt === undefined || (dueAt <= context.clock.now() && !isSpent(dueAt))) return;
  await context.queues.send({ type: 'slot', lane: ref, at: isSpent(dueAt) ? dueAt : AT_ONCE }, 1);
}

export function takeSeats(context: Context, request: TakeRequest): Promise<Taken> {
  const { store, clock } = context;
  const { arrivals, room } = request;
  const { ref } = request.lane;
  let unsure: readonly Grant[] = [];
  let conflicts = 0;
  return store.contend(keys.slot(ref), async (fresh): Promise<Taken | typeof CONFLICT> => {
    const [lane, slot] = await Promise.all([
      fresh || request.stale ? readLane(context, ref) : request.lane,
      readLiveSlot(context, request.lane, unsure),
    ]);
    const nothing = { starts: [], outrun: false, front: NO_ENTRIES };
    const dueAt = slot.first?.dueAt;
    const armedAt = dueAt === undefined || request.isSpent(dueAt) ? undefined : dueAt;
    if (!lane || gateOf(lane) !== gateOf(request.lane)) {
      // The wake-up is given back, for whoever the line now waits for.
      if (dueAt !== undefined && armedAt === undefined)
        await arm(context, { type: 'slot', lane: ref, at: dueAt });
      return { ...nothing, lane: undefined, nextChance: clock.now() };
    }
    const { settings } = lane;
    const before = { holds: slot.holds, nextStart: slot.first?.nextStart };
    // A consumer or a probe comes by itself, so a line that waits for one does not make its slot due.
    const watches = gateOf(lane) === 'send';
    if (watches && armedAt !== undefined && isFull(settings, slot.holds)) {
      return { ...nothing, lane, nextChance: firstExpiry(slot.holds) };
    }

    const front = settings.ordered
      ? await readHead(context, lane, slot.holds)
      : watches && dueAt === undefined
        ? NO_ENTRIES
        : await readFront(context, ref, room, slot.holds);
    const waiting = settings.ordered ? headOnly(front, arrivals) : oldestFirst(front, arrivals, slot.holds);
    const now = clock.now();
    const after = allocate(settings, before, waiting.slice(0, room), now);
    const look = watches ? nextLook(settings, after, front, now) : dueAt;
    const nextDueAt = look === undefined ? undefined : Math.min(look, armedAt ?? look);

    const paced = after.grants.length > 0 && after.nextStart !== before.nextStart;
    const written = await writePages(context, slot, after.grants, {
      ...(paced && { nextStart: after.nextStart }),
      ...(nextDueAt !== dueAt && (nextDueAt === undefined ? stopLooking() : lookAgainAt(nextDueAt))),
    });
    unsure = after.grants.slice(written?.length ?? 0);
    if (!written && (!watches || arrivals.length > 0 || ++conflicts < CROWDED)) return CONFLICT;
    if (!written) {
      await leaveToOthers(context, await readLiveSlot(context, request.lane, unsure), request);
      return { ...nothing, lane: undefined, nextChance: now };
    }
    if (watches && nextDueAt !== undefined && nextDueAt !== armedAt) {
      await arm(context, { type: 'slot', lane: ref, at: nextDueAt });
    }
    if (unsure.length) await readLiveSlot(context, request.lane, unsure);
    const starts = written.flatMap((grant, index): Start[] => {
      const seated = waiting[index];
      if (!seated) return [];
      return [
        'entry' in seated ? { grant, entry: seated.entry, read: front.head } : { grant, ready: seated.ready },
      ];
    });
    return {
      lane,
      starts,
      outrun: unsure.length > 0,
      front,
      nextChance: front.blockedUntil ?? nextChance(settings, after, now),
    };
  });
}
