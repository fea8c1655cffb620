import { CONFLICT } from '../../aws/store.ts';
import { randomToken, timeOfUlid, timePrefix } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import type { Pass } from '../../model/stored/rows/event.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import { startSchedule } from '../../model/time/schedule.ts';
import type { Context } from '../invocation/context.ts';
import { clearCounters } from './counters.ts';
import { isUseWorthNoting } from './fork-ttl.ts';
import { type Lane, laneOf, readFork, readLane, readStoredFork, withState } from './lane.ts';
import { changeLane, saveLane, settle } from './state.ts';
import { dropWakeUp } from './timed.ts';

interface Request {
  readonly forkId: string;
  readonly pass: Pass;
  /** The pass has `forkOverwrite`, so an older one that comes after it is void. */
  readonly overwrites: boolean;
}

function newFork(context: Context, task: Lane, { forkId, pass, overwrites }: Request): Lane {
  const now = context.clock.now();
  const row: LaneRow = {
    ...keys.fork(task.ref, forkId),
    ...task.ref,
    forkId,
    forkGen: randomToken(),
    origin: pass.id,
    originTurn: pass.turn,
    overwrittenBy: overwrites ? pass.id : undefined,
    createdAt: now,
    updatedAt: now,
    // Not now: after a backlog, the broadcasts that followed this event are for the fork too.
    activeSince: timeOfUlid(pass.id),
    edition: 0,
    epoch: 0,
    pardon: 0,
    ...startSchedule(task.settings, now, false),
  };
  return laneOf(context, task.task, { row, definition: {} });
}

/** A fork that is made again while its expired row is there stays the same lane, for any work that raced its expiry. */
async function inPlaceOf(context: Context, expired: LaneRow, fork: Lane): Promise<Lane> {
  const { forkGen, epoch, admitted, pardon, activeSince, expiredAt = 0 } = expired;
  await clearCounters(context, expired, timePrefix(expiredAt));
  const marks = [expired.overwrittenBy, fork.state.overwrittenBy].filter((id) => id !== undefined);
  return withState(context, fork, {
    ...fork.state,
    forkGen,
    epoch,
    admitted,
    pardon: pardon + 1,
    overwrittenBy: marks.toSorted().at(-1),
    // One that was ever disabled cannot be backdated.
    ...(epoch > 0 && { activeSince }),
  });
}

/** Makes a fork on first use. Undefined if its task has gone. */
export async function makeFork(context: Context, known: Lane, request: Request): Promise<Lane | undefined> {
  const { forkId } = request;
  const task = known.state.forked
    ? known
    : await changeLane(context, known, ({ state }) => (state.forked ? undefined : { forked: true }));
  if (!task) return undefined;
  const fork = await context.store.contend(keys.fork(task.ref, forkId), async (fresh) => {
    const old = fresh ? await readStoredFork(context, task, forkId) : undefined;
    if (old && old.state.expiredAt === undefined) return old;
    const made = newFork(context, task, request);
    return (
      (await saveLane(context, old?.state, old ? await inPlaceOf(context, old.state, made) : made)) ??
      CONFLICT
    );
  });
  // A change of the task looks for forks after it is written, and this looks at the task after the fork is.
  const current = await readLane(context, fork.ref);
  if (current) return settle(context, current);
  if (await readLane(context, task.ref)) return (await readFork(context, task, forkId)) ?? fork;
  await removeOrphan(context, fork.state);
  return undefined;
}

/**
 * A later event may have overtaken this one and made the fork, which then dates from this one, for broadcasts too.
 * A fork that has been disabled dates from its enable.
 */
export function backdate(context: Context, fork: Lane, pass: Pass): Promise<Lane | undefined> {
  const activeSince = timeOfUlid(pass.id);
  return changeLane(context, fork, ({ state }) =>
    state.epoch || state.activeSince <= activeSince ? undefined : { activeSince },
  );
}

/** Requests that overlap can enter the intake out of their numbers' order. The fork dates from the first to name it. */
export function backdateTurn(context: Context, fork: Lane, { turn }: Pass): Promise<Lane | undefined> {
  const change = ({ state: { originTurn = '' } }: Lane): Partial<LaneRow> | undefined =>
    turn !== undefined && turn < originTurn ? { originTurn: turn } : undefined;
  return change(fork) ? changeLane(context, fork, change) : Promise.resolve(fork);
}

/** Puts off a fork's expiry, and undoes one that the event in hand has raced. Undefined if the lane has gone. */
export async function noteUse(context: Context, known: Lane): Promise<Lane | undefined> {
  const now = context.clock.now();
  const change = (lane: Lane): Partial<LaneRow> | undefined =>
    isUseWorthNoting(lane, now) ? { usedAt: now, busyUntil: undefined, expiredAt: undefined } : undefined;
  return change(known) ? changeLane(context, known, change) : known;
}

/** For a fork whose task has gone. */
export async function removeOrphan(context: Context, row: LaneRow): Promise<void> {
  await context.store.delete(row);
  await dropWakeUp(context, row, row.armedAt);
}
