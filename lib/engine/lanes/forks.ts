import { CONFLICT } from '../../aws/store.ts';
import { randomToken, timeOfStem } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import type { Run } from '../../model/stored/rows/event.ts';
import type { HeadRow } from '../../model/stored/rows/lane.ts';
import { startSchedule } from '../../model/time/schedule.ts';
import type { Context } from '../invocation/context.ts';
import { choreForEnd, withChore } from './chores.ts';
import { changeHead, saveHead, settle } from './heads.ts';
import { type Lane, laneOf, readFork, readLane } from './lane.ts';
import { dropWakeUp } from './timed.ts';

/** Whether an event with `forkOverwrite` has yet to start this fork afresh. */
export function predates(fork: Lane, run: Run): boolean {
  return (fork.head.origin ?? '') < run.id;
}

function newFork(context: Context, task: Lane, forkId: string, run: Run): Lane {
  const now = context.clock.now();
  const row: HeadRow = {
    ...keys.fork(task.ref, forkId),
    ...task.ref,
    forkId,
    forkGen: randomToken(),
    origin: run.id,
    createdAt: now,
    updatedAt: now,
    // Not now: after a backlog, the broadcasts that followed this event are for the fork too.
    activeSince: timeOfStem(run.id),
    edition: 0,
    epoch: 0,
    pardon: 0,
    ...startSchedule(task.settings, now, false),
  };
  return laneOf(context, task.task, { row, definition: {} });
}

/** Makes a fork on first use, or afresh. Undefined if its task has gone. */
export async function makeFork(
  context: Context,
  known: Lane,
  request: { forkId: string; run: Run; overwrite: boolean },
): Promise<Lane | undefined> {
  const { forkId, run, overwrite } = request;
  const task = known.head.forked
    ? known
    : await changeHead(context, known, ({ head }) => (head.forked ? undefined : { forked: true }));
  if (!task) return undefined;
  const fork = await context.store.contend(keys.fork(task.ref, forkId), async (fresh) => {
    const old = fresh || overwrite ? await readFork(context, task, forkId) : undefined;
    if (old && !(overwrite && predates(old, run))) return old;
    const save = (): Promise<Lane | undefined> =>
      saveHead(context, old?.head, newFork(context, task, forkId, run));
    return (await withChore(context, old && choreForEnd(old.head), save)) ?? CONFLICT;
  });
  // A change of the task looks for forks after it is written, and this looks at the task after the fork is.
  const current = await readLane(context, fork.ref);
  if (current) return settle(context, current);
  if (await readLane(context, task.ref)) return (await readFork(context, task, forkId)) ?? fork;
  await removeOrphan(context, fork.head);
  return undefined;
}

/**
 * A later event may have overtaken this one and made the fork, which then dates from this one, for broadcasts too.
 * A fork that has been disabled dates from its enable.
 */
export function backdate(context: Context, fork: Lane, run: Run): Promise<Lane | undefined> {
  const activeSince = timeOfStem(run.id);
  return changeHead(context, fork, ({ head }) =>
    head.epoch || head.activeSince <= activeSince ? undefined : { activeSince },
  );
}

/** For a fork whose task has gone. */
export async function removeOrphan(context: Context, row: HeadRow): Promise<void> {
  await context.store.delete(row);
  await dropWakeUp(context, row, row.armedAt);
}
