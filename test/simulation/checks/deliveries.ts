/** Promises 1 to 3. */
import type { Arrival } from '../workload/receiver.ts';
import { seconds } from '../world/timeline.ts';
import type { Delivery, Lane } from './history.ts';
import { mayBeExhausted } from './limits.ts';
import type { Pass } from './passes.ts';
import { isEmpty, mayBeCutShort, mayBeVoid, mayReach, mustReach, statesSeenBy } from './reach.ts';
import { delayMs, inWindow, isStop, statesDuring, stoppedDuring } from './states.ts';

function isOwed(lane: Lane, pass: Pass): boolean {
  if (lane.settings.eventDelayDebounce || lane.settings.batch || isEmpty(lane, pass)) return false;
  if (!mustReach(lane, pass) || mayBeExhausted(lane, pass)) return false;
  return statesSeenBy(lane, pass).every(({ definition }) => {
    const delay = delayMs(definition);
    const latest = !delay || lane.punctual ? pass.processedAt + delay + 1000 + lane.skewMs : Infinity;
    if (delay && stoppedDuring(lane, pass.sentAt, latest)) return false;
    return inWindow(definition, pass.acceptedAt + delay) && inWindow(definition, latest);
  });
}

function isExplained(lane: Lane, pass: Pass | undefined, delivery: Delivery): boolean {
  const { status, reason, arrivals, attemptCount, cancelled } = delivery;
  switch (status) {
    case 'SUCCEEDED':
      return arrivals.some(({ outcome }) => outcome === 'success' || outcome === 'unknown');
    case 'FAILED':
      if (reason?.includes('bucket')) return false;
      if (reason?.startsWith('The rule')) return true;
      return attemptCount > lane.settings.retryLimit || arrivals.at(-1)?.outcome === 'gone';
    case 'CANCELLED':
      if (reason !== 'superseded') return cancelled || stoppedDuring(lane, 0) || mayBeVoid(lane, pass);
      return Boolean(lane.settings.eventDelayDebounce);
    default:
      // The checks of halts and of promise 8 judge the others.
      return true;
  }
}

function* deliveryFaults(lane: Lane, pass: Pass | undefined, delivery: Delivery): Iterable<string> {
  const { id, status, reason, arrivals, attemptCount, retried, announced } = delivery;
  if (!isExplained(lane, pass, delivery)) yield `${id} is ${status} (${reason}) without cause`;
  if (status === 'FAILED' && !announced) yield `${id} failed without a notification`;
  if (arrivals.length > attemptCount)
    yield `${id} came ${arrivals.length} times, but lists ${attemptCount} attempts`;
  if (retried) return;
  const heard = arrivals.filter(({ sender }) => !sender.interrupted);
  const success = heard.find(({ outcome }) => outcome === 'success');
  // A pull that stalls can hand over an earlier attempt late.
  const isHeldUp = ({ sender }: Arrival): boolean => sender.interrupted && sender.startedAt < success!.at;
  if (success && !arrivals.slice(arrivals.indexOf(success) + 1).every(isHeldUp))
    yield `${id} came again after it had succeeded`;
  if (success && status !== 'SUCCEEDED') yield `${id} succeeded, but is ${status}`;
  const spent = heard.filter(({ outage }) => !outage || !lane.breakerNews.length);
  if (spent.length > lane.settings.retryLimit + 1) yield `${id} was tried ${spent.length} times`;
}

export function* eventsArrive(lane: Lane): Iterable<string> {
  for (const pass of lane.passes) {
    const made = lane.executions.filter((execution) => execution.pass === pass);
    if (!made.length && isOwed(lane, pass)) yield `${pass.id} was lost`;
    // What takes the place of a deleted task or fork is another, and may get the event too.
    const lives =
      lane.changes.filter(({ verb, ackedAt }) => verb === 'delete' && ackedAt >= pass.sentAt).length + 1;
    if (made.length > lives) yield `${pass.id} made ${made.map(({ id }) => id).join(' and ')}`;
    for (const { id, data } of made.flatMap(({ arrivals }) => arrivals)) {
      if (data.number !== pass.number) yield `${id} has the body of another event than ${pass.id}`;
    }
  }
  for (const { id, dueAt, arrivals, deliveries } of lane.executions) {
    const { parts = deliveries.length } = arrivals[0]?.data ?? {};
    const cutShort = parts > deliveries.length && mayBeCutShort(lane, dueAt - lane.skewMs);
    if (parts !== deliveries.length && !cutShort)
      yield `${id} has ${deliveries.length} of its rule's ${parts} requests`;
  }
  for (const { id } of lane.arrivals) {
    if (!lane.deliveries.some((delivery) => delivery.id === id)) yield `${id} arrived, but is not listed`;
  }
  for (const execution of lane.executions)
    for (const delivery of execution.deliveries) yield* deliveryFaults(lane, execution.pass, delivery);
  for (const batch of lane.batches) yield* deliveryFaults(lane, undefined, batch);
}

export function* repeatsAreIdentical({ deliveries, executions }: Lane): Iterable<string> {
  for (const { id, arrivals } of deliveries) {
    const forms = new Set(
      arrivals.map(({ method, contentType, text }) => `${method} ${contentType} ${text}`),
    );
    if (forms.size > 1)
      yield `${id} came as ${[...forms].map((form) => form.slice(0, 100)).join(' and as ')}`;
  }
  for (const { id, arrivals } of executions) {
    if (new Set(arrivals.map(({ data }) => data.call)).size > 1) yield `${id} mixes two answers of its rule`;
  }
}

export function* changesAreSeen(lane: Lane): Iterable<string> {
  for (const { id, pass, arrivals } of lane.executions) {
    if (!pass) continue;
    if (!mayReach(lane, pass)) yield `${id} is for ${pass.id}, which the task did not match at the time`;
    const [first] = arrivals;
    if (!first) continue;
    const definitions = statesDuring(lane, pass.sentAt, first.at).map(({ definition }) => definition);
    // A webhook passes through without the task's body.
    if (!pass.source && !definitions.some(({ requestBody }) => requestBody?.version === first.data.version))
      yield `${id} was made from version ${first.data.version}`;
    if (!definitions.some(({ requestMethod = 'POST' }) => requestMethod === first.method))
      yield `${id} was made with the method ${first.method}`;
  }
  for (const { id, arrivals, retried } of lane.deliveries) {
    for (const { at, sender } of arrivals) {
      const off = statesDuring(lane, sender.startedAt, at).every(({ active }) => !active);
      const voided = lane.changes.some(
        (change) =>
          isStop(change) &&
          !change.forkId &&
          arrivals[0]!.at < change.sentAt &&
          change.ackedAt < sender.startedAt,
      );
      if (off || (voided && !retried)) yield `${id} was sent at ${seconds(at)}, after a disable or a delete`;
    }
  }
}
