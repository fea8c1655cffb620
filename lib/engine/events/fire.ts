/** When an event that has reached its lane executes: at once, after a delay, or as a debounce window or a batch closes. */
import { batchLimitsOf } from '../../model/contract/batch.ts';
import { eventDelayMs } from '../../model/contract/definition.ts';
import { executionId } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import type { Pass } from '../../model/stored/rows/event.ts';
import type { Fate } from '../../model/stored/rows/trace.ts';
import { inWindow } from '../../model/time/schedule.ts';
import { collect } from '../batches/collect.ts';
import { closeLastBatches } from '../batches/wake.ts';
import { createDelivery } from '../deliveries/create.ts';
import { debounce } from '../executions/debounce.ts';
import { delay } from '../executions/delay.ts';
import { execute } from '../executions/execute.ts';
import type { Failure } from '../executions/plan.ts';
import { atOnce, begunAtOnce, earlierSubtask, mayHaveChanged } from '../executions/repeated-event.ts';
import type { Context } from '../invocation/context.ts';
import { hasBatched, isExhausted, isOverwritten, type Lane, workOf } from '../lanes/lane.ts';
import { rearmOnRetry } from '../lanes/timed.ts';
import {
  DELIVERED,
  filteredOut,
  outOfWindow,
  OVERWRITTEN,
  takenBy,
  usedUp,
  waitingIn,
} from '../trace/fates.ts';
import type { Verdict } from './judge.ts';
import type { OpenEvent } from './open.ts';

interface Judged {
  readonly pass: Pass;
  readonly event: OpenEvent;
  readonly verdict: Verdict;
}

/** The event is neither delivered nor dropped unseen. It uses none of `repeatMax`, and supersedes nothing. */
async function failUnjudged(context: Context, lane: Lane, pass: Pass, failure: Failure): Promise<Fate> {
  const { ulid, at } = await atOnce(context, lane, pass);
  if (isExhausted(lane)) return usedUp(lane.settings);
  if (!inWindow(lane.settings, at)) return outOfWindow(lane.settings, at);
  const dueAt = Math.min(at, context.clock.now());
  const execution = { id: executionId(ulid, lane.ref), lane, event: pass.event, cause: pass.id, dueAt };
  await createDelivery(
    context,
    { ...execution, peers: pass.peers, uncounted: false, unjudged: true },
    failure,
    0,
  );
  return DELIVERED;
}

/** For a lane that collects no more: whether an earlier try at this pass has put it in one of the last batches. */
async function wasCollected(context: Context, lane: Lane, pass: Pass): Promise<boolean> {
  if (!hasBatched(lane)) return false;
  const mayRepeat = mayHaveChanged(lane, pass);
  if (mayRepeat || lane.settings.ordered) await closeLastBatches(context, lane);
  return mayRepeat && (await context.store.get(keys.batched(lane.ref, pass.id))) !== undefined;
}

export async function fire(context: Context, lane: Lane, { pass, event, verdict }: Judged): Promise<Fate> {
  if (verdict === false) return filteredOut(lane.settings, event);
  const earlier = await earlierSubtask(context, lane, pass);
  if (earlier) {
    await rearmOnRetry(context, earlier);
    return takenBy(earlier);
  }
  if (verdict !== true) return failUnjudged(context, lane, pass, verdict);
  const { settings } = lane;
  const limits = batchLimitsOf(settings);
  if (!limits && (await wasCollected(context, lane, pass)))
    return waitingIn('batch', workOf(lane, pass.id), context.clock.now());
  const batch = limits && !(await begunAtOnce(context, lane, pass)) ? limits : undefined;
  const timing = settings.ordered || limits ? settings : { ...settings, ...event.options };
  const waits = batch || timing.eventDelayDebounce || eventDelayMs(timing) > 0;
  // Waiting would be in vain.
  if (waits && isOverwritten(lane, { cause: pass.id })) return OVERWRITTEN;
  if (waits && isExhausted(lane)) return usedUp(settings);
  if (batch) return collect(context, lane, { pass, event }, batch);
  if (timing.eventDelayDebounce) return debounce(context, lane, pass, timing);
  if (waits) return delay(context, lane, pass, timing);
  return execute(context, lane, { ...(await atOnce(context, lane, pass)), event, peers: pass.peers });
}
