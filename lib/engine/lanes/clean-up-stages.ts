/** Does a clean-up, a page at a time. */
import { ttlAt } from '../../aws/items.ts';
import { pageAfter } from '../../aws/query.ts';
import { keys, kindOf, partitions, refOf } from '../../model/stored/keys.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { CleanUpRow, LaneRow } from '../../model/stored/rows/lane.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import { DAY } from '../../model/time/duration.ts';
import { nudgeBatch } from '../batches/collect.ts';
import { recoverBreaker } from '../breaker/change.ts';
import { hasOwnBreaker, isBreakerOpen } from '../breaker/state.ts';
import { hastenRetrying } from '../deliveries/hasten.ts';
import { nudgeSlot, pruneOffered, pruneParked, pruneRetrying } from '../deliveries/prune.ts';
import { pruneSubtasks } from '../executions/subtasks.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { belongingsOf, type CleanUp, cleanUpForEnd, exceptFor, startCleanUp } from './clean-up.ts';
import { removeOrphan } from './forks.ts';
import { forkLane, hasBatched, type Lane, readLane } from './lane.ts';
import { settle } from './state.ts';

const FORKS_PER_PAGE = 50;

/** Does one page, and answers the sort key to go on after, if there may be more. */
type Stage = (context: Context, cleanUp: CleanUp, lane: Lane | undefined) => Promise<string | undefined>;

const pruning =
  (stage: Stage): Stage =>
  async (context, cleanUp, lane) =>
    cleanUp.prune ? stage(context, cleanUp, lane) : undefined;

async function cleanUpFork(
  context: Context,
  { prune, hasten, recover }: CleanUp,
  task: Lane | undefined,
  row: LaneRow,
): Promise<void> {
  const lane = task && (await settle(context, await forkLane(context, task, row)));
  const isApart = lane !== undefined && hasOwnBreaker(lane);
  if (isApart && recover) await recoverBreaker(context, lane);
  const cleanUp = task ? { ...refOf(row), prune, hasten: isApart ? undefined : hasten } : cleanUpForEnd(row);
  const rest = await advance<CleanUp>(context, { ...cleanUp, inherited: true }, lane);
  if (rest) await startCleanUp(context, rest);
  if (!task) await removeOrphan(context, row);
}

const cleanUpForks: Stage = async (context, cleanUp, lane) => {
  if (cleanUp.forkId !== undefined || (lane && !lane.state.forked)) return undefined;
  // The breaker has opened again, and its next closing goes through the forks anew.
  if (cleanUp.hasten && lane && isBreakerOpen(lane)) return undefined;
  const request = { partition: partitions.forks(cleanUp), limit: FORKS_PER_PAGE };
  const { rows, after } = await pageAfter<LaneRow>(context, request, cleanUp.after);
  await inParallel(rows, (row) => cleanUpFork(context, cleanUp, lane, row));
  return after;
};

const dropLeftovers: Stage = async ({ store, clock }, cleanUp, lane) => {
  // An invocation that is under way may yet read a definition or a secret, or add to the counters.
  const later = clock.now() + DAY;
  const drop = (key: Key): Promise<void> =>
    kindOf(key.pk) === 'MATCH' ? store.delete(key) : store.expire(key, later);
  await Promise.all([
    lane ? undefined : store.put({ ...keys.stats(cleanUp), ttl: ttlAt(later) }),
    ...exceptFor(cleanUp.leftovers ?? [], lane ? belongingsOf(lane.state) : []).map(drop),
  ]);
  return undefined;
};

/** Has whatever waits look at the lane as it now is. */
const releaseWaiting: Stage = async (context, cleanUp, lane) => {
  if (cleanUp.after === undefined) {
    await nudgeSlot(context, cleanUp);
    if (!lane || hasBatched(lane)) await nudgeBatch(context, cleanUp);
  }
  return cleanUp.hasten ? hastenRetrying(context, cleanUp) : undefined;
};

/** A stored clean-up names its place in this list, so new stages go at the end. */
const STAGES: readonly Stage[] = [
  dropLeftovers,
  pruning(pruneSubtasks),
  pruning(pruneParked),
  pruneOffered,
  pruning(pruneRetrying),
  releaseWaiting,
  cleanUpForks,
];

/** Goes on until a stage has more than a page, and answers what is left. */
async function advance<T extends CleanUp>(
  context: Context,
  cleanUp: T,
  lane: Lane | undefined,
): Promise<T | undefined> {
  const first = cleanUp.stage ?? 0;
  for (const [stage, work] of STAGES.entries().drop(first)) {
    const after = await work(
      context,
      { ...cleanUp, after: stage === first ? cleanUp.after : undefined },
      lane,
    );
    if (after !== undefined) return { ...cleanUp, stage, after };
  }
  return undefined;
}

export async function doCleanUp(context: Context, key: Key): Promise<void> {
  const cleanUp = await context.store.get<CleanUpRow>(key);
  if (!cleanUp) return;
  const rest = await advance(context, cleanUp, await readLane(context, cleanUp));
  if (!rest) return context.store.delete(cleanUp);
  const now = context.clock.now();
  if (await context.store.save(cleanUp, { ...rest, dueAt: now }))
    await context.queues.send(wakeUpFor(cleanUp, now));
}
