/** Does a chore, a page at a time. */
import { ttlAt } from '../../aws/items.ts';
import { pageAfter } from '../../aws/query.ts';
import { keys, kindOf, partitions, refOf } from '../../model/stored/keys.ts';
import { AT_ONCE, wakeUpFor } from '../../model/stored/messages.ts';
import type { ChoreRow, HeadRow } from '../../model/stored/rows/lane.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import type { SlotRow } from '../../model/stored/rows/slot.ts';
import { DAY } from '../../model/time/duration.ts';
import { pruneOffered, pruneParked, pruneRetrying } from '../deliveries/prune.ts';
import { pruneSubtasks } from '../executions/subtasks.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { type Chore, choreForEnd, startChore } from './chores.ts';
import { removeOrphan } from './forks.ts';
import { settle } from './heads.ts';
import { forkLane, type Lane, readLane } from './lane.ts';

const FORKS_PER_PAGE = 50;

/** Does one page, and answers the sort key to go on after, if there may be more. */
type Stage = (context: Context, chore: Chore, lane: Lane | undefined) => Promise<string | undefined>;

const pruning =
  (stage: Stage): Stage =>
  async (context, chore, lane) =>
    chore.prune ? stage(context, chore, lane) : undefined;

async function tidyFork(
  context: Context,
  { prune }: Chore,
  task: Lane | undefined,
  row: HeadRow,
): Promise<void> {
  const lane = task && (await settle(context, await forkLane(context, task, row)));
  const chore = task ? { ...refOf(row), prune } : choreForEnd(row);
  const rest = await advance<Chore>(context, { ...chore, inherited: true }, lane);
  if (rest) await startChore(context, rest);
  if (!task) await removeOrphan(context, row);
}

const tidyForks: Stage = async (context, chore, lane) => {
  if (chore.forkId !== undefined || (lane && !lane.head.forked)) return undefined;
  const request = { partition: partitions.forks(chore), limit: FORKS_PER_PAGE };
  const { rows, after } = await pageAfter<HeadRow>(context, request, chore.after);
  await inParallel(rows, (row) => tidyFork(context, chore, lane, row));
  return after;
};

/** A raised limit may let waiting deliveries start. */
const nudgeSlot: Stage = async (context, chore) => {
  const slot = await context.store.get<SlotRow>(keys.slot(chore));
  if (slot?.dueAt !== undefined) await context.queues.send(wakeUpFor(slot, AT_ONCE));
  return undefined;
};

const dropLeftovers: Stage = async ({ store, clock }, chore, lane) => {
  if (lane) return undefined;
  // An invocation that is under way may yet read a definition or a secret, or add to the counters.
  const later = clock.now() + DAY;
  const drop = (key: Key): Promise<void> =>
    kindOf(key.pk) === 'MATCH' ? store.delete(key) : store.expire(key, later);
  await Promise.all([
    store.put({ ...keys.stats(chore), ttl: ttlAt(later) }),
    ...(chore.leftovers ?? []).map(drop),
  ]);
  return undefined;
};

/** A stored chore names its place in this list, so new stages go at the end. */
const STAGES: readonly Stage[] = [
  dropLeftovers,
  pruning(pruneSubtasks),
  pruning(pruneParked),
  pruneOffered,
  pruning(pruneRetrying),
  nudgeSlot,
  tidyForks,
];

/** Goes on until a stage has more than a page, and answers what is left. */
async function advance<T extends Chore>(
  context: Context,
  chore: T,
  lane: Lane | undefined,
): Promise<T | undefined> {
  const first = chore.stage ?? 0;
  for (const [stage, work] of STAGES.entries().drop(first)) {
    const after = await work(context, { ...chore, after: stage === first ? chore.after : undefined }, lane);
    if (after !== undefined) return { ...chore, stage, after };
  }
  return undefined;
}

export async function doChore(context: Context, key: Key): Promise<void> {
  const chore = await context.store.get<ChoreRow>(key);
  if (!chore) return;
  const rest = await advance(context, chore, await readLane(context, chore));
  if (!rest) return context.store.delete(chore);
  const now = context.clock.now();
  if (await context.store.save(chore, { ...rest, dueAt: now }))
    await context.queues.send(wakeUpFor(chore, now));
}
