/** Deletes what has had its time: a finished one-off when its logs go, and an idle fork after `forkTtl`. */
import { pages, type Query, query } from '../../aws/query.ts';
import { indexKeys } from '../../model/stored/indexing.ts';
import { BATCH_KEY, partitions } from '../../model/stored/keys.ts';
import { INDEX } from '../../model/stored/layout.ts';
import type { SubtaskRow } from '../../model/stored/rows/execution.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import { DAY, SECOND } from '../../model/time/duration.ts';
import { hasLine } from '../deliveries/prune.ts';
import type { Context } from '../invocation/context.ts';
import { isBusy } from '../line/slot.ts';
import { expiryOf, lastUseOf } from './fork-ttl.ts';
import type { Lane } from './lane.ts';
import { removeLane } from './lifecycle.ts';
import { changeLane, settledState } from './state.ts';

async function hasItems(context: Context, place: Omit<Query, 'limit'>): Promise<boolean> {
  const { rows, next } = await query(context, { ...place, limit: 1 });
  return rows.length > 0 || next !== undefined;
}

/** Those that are in line, or between attempts. */
async function hasWaitingDeliveries(context: Context, { ref }: Lane): Promise<boolean> {
  const found = await Promise.all([
    hasLine(context, ref),
    hasItems(context, {
      partition: indexKeys.retrying(ref),
      index: { table: 'logs', layout: INDEX.byStatus },
    }),
  ]);
  return found.includes(true);
}

async function hasWaitingSubtasks(context: Context, { ref }: Lane): Promise<boolean> {
  for await (const rows of pages<SubtaskRow>(context, { partition: partitions.subtasks(ref), limit: 200 }))
    if (rows.some(({ waiting, firing, sk }) => waiting ?? firing ?? sk === BATCH_KEY)) return true;
  return false;
}

async function retireOneOff(context: Context, task: Lane): Promise<void> {
  const places = [partitions.forks, partitions.subtasks, partitions.offered];
  const found = await Promise.all([
    hasWaitingDeliveries(context, task),
    ...places.map((of) => hasItems(context, { partition: of(task.ref) })),
  ]);
  if (!found.includes(true)) await removeLane(context, task.state);
  else await changeLane(context, task, ({ state }) => state.retiring && { dueAt: context.clock.now() + DAY });
}

async function retireFork(context: Context, known: Lane, consumed: number): Promise<void> {
  const now = context.clock.now();
  // In the order in which work moves, so that little of it slips from one place to another unseen.
  const hasWork =
    (await hasWaitingSubtasks(context, known)) ||
    (await hasWaitingDeliveries(context, known)) ||
    (await isBusy(context, known));
  const wasHidden = known.state.expiredAt !== undefined;
  if (!hasWork && wasHidden && (await removeLane(context, known.state))) return;
  const change = (fork: Lane): Partial<LaneRow> => {
    const isStillIdle = settledState(context, fork).retiring && (expiryOf(fork) ?? Infinity) <= now;
    if (!isStillIdle) return {};
    if (!hasWork) return { expiredAt: fork.state.expiredAt ?? now };
    // A halt may have shut its line just as it was hidden. Its owner has to see it to end that.
    if (wasHidden && fork.halted) return { expiredAt: undefined, usedAt: now };
    // The longer the work has waited, the less often it is looked at.
    return { busyUntil: now + Math.min(DAY, Math.max(SECOND, Math.ceil((now - lastUseOf(fork)) / 2))) };
  };
  await changeLane(context, known, change, consumed);
}

/** For a lane that is `retiring` and due. `consumed` is the time of the wake-up in hand. */
export function retire(context: Context, lane: Lane, consumed: number): Promise<void> {
  return lane.fork ? retireFork(context, lane, consumed) : retireOneOff(context, lane);
}
