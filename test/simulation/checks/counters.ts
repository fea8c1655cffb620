/** A lane's counters, and the halt that follows from its failures. */
import type { Arrival } from '../workload/receiver.ts';
import type { Delivery, Lane } from './history.ts';
import { isEmpty, mayBeCutShort, mayReach, freshStartsOf } from './reach.ts';

/** A counter is never above the truth. It is below it only if a function died or gave up on a write. */
export function* countersAreRight(lane: Lane): Iterable<string> {
  const { view, deliveries, passes, changes } = lane;
  const executions = [...lane.executions, ...lane.batches];
  if (!view) return;
  const count = (test: (delivery: Delivery) => unknown): number => deliveries.filter(test).length;
  const succeeded = count(({ status }) => status === 'SUCCEEDED');
  const attempts = deliveries.reduce((sum, { attemptCount }) => sum + attemptCount, 0);
  const unplanned = count(({ reason }) => reason?.startsWith('The rule'));
  // Each retry by hand hides one ending, and an execution without a request is in no list.
  const retries = deliveries.reduce((sum, { retried }) => sum + retried, 0);
  const unlisted = passes.filter((pass) => isEmpty(lane, pass) && mayReach(lane, pass)).length;
  const cutShort = lane.settings.ruleId && mayBeCutShort(lane, 0) ? Infinity : 0;
  const truths = {
    totalExecutions: [executions.length, executions.length + unlisted + cutShort],
    totalSuccessfulExecutions: [succeeded, succeeded + retries],
    totalFailedExecutions: [0, retries].map((hidden) => count(({ status }) => status === 'FAILED') + hidden),
    totalErrors: [-retries, retries].map((hidden) => attempts - succeeded + unplanned + hidden),
  };
  const restarted = freshStartsOf(lane) > 0 || changes.some(({ verb }) => verb === 'delete');
  for (const [name, [least = 0, most = 0]] of Object.entries(truths)) {
    if (view[name] > most) yield `${name} is ${view[name]}, and should be at most ${most}`;
    if (view[name] < least && !lane.gaveUp && !restarted)
      yield `${name} is ${view[name]}, and should be ${least}`;
  }
}

/** Whether the success was surely in the lane's counters, or in the same hands, when `last` was sent. */
function isKnownBy({ outcome, recorder, endedAt }: Arrival, last: Arrival): boolean {
  if (outcome !== 'success' || recorder.disturbed) return false;
  return recorder.endedAt < last.at || (recorder === last.recorder && endedAt < last.at);
}

/** A failed delivery counts toward `maxErrors` unless another has succeeded since its first attempt. */
function mayCount(
  { arrivals: all, skewMs }: Lane,
  { status, retried, arrivals, attemptCount }: Delivery,
): boolean {
  const [first, last] = [arrivals[0], arrivals.at(-1)];
  if (retried) return true;
  if (status !== 'FAILED' || !attemptCount) return false;
  return !first || !last || !all.some((other) => other.at > first.at + skewMs && isKnownBy(other, last));
}

export function* haltsHaveACause(lane: Lane): Iterable<string> {
  const { view, deliveries, arrivals, settings } = lane;
  const halted =
    view?.status === 'MAX-ERRORS-REACHED' || deliveries.some(({ status }) => status === 'SKIPPED');
  if (!halted || arrivals.some(({ outcome }) => outcome === 'gone')) return;
  const failures = deliveries
    .filter((each) => mayCount(lane, each))
    .reduce((sum, { retried }) => sum + 1 + retried, 0);
  if (!(failures >= settings.maxErrors)) yield `it was halted, though only ${failures} failures count`;
}
