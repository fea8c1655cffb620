/** Promise 12: what a pause and a breaker hold back. */
import { parseDuration, SECOND } from '../../../lib/model/time/duration.ts';
import type { Arrival } from '../workload/receiver.ts';
import { seconds } from '../world/timeline.ts';
import type { Lane } from './history.ts';
import { stoppedDuring } from './states.ts';

/** From the read of a lane to the request's arrival, where nothing is slow. */
const IN_TRANSIT_MS = 2 * SECOND;

/** Without a fault, how long after a breaker has closed the deliveries may still be on their way. */
const RELEASE_MS = 8 * SECOND;

/** It is announced only after its lane's row says so. Its own times are by a function's clock. */
interface Opening {
  readonly at: number;
  readonly announcedAt: number;
  readonly closedAt: number;
  readonly gaveUp: boolean;
}

function openingsOf({ breakerNews }: Lane): Opening[] {
  return breakerNews.flatMap(({ type, at, publishedAt }, index) => {
    if (type !== 'task.breaker-opened') return [];
    const next = breakerNews[index + 1];
    // Where the task has been deleted, no closing follows.
    const closedAt = next?.type === 'task.breaker-closed' ? Date.parse(next.at) : Infinity;
    return [
      {
        at: Date.parse(at),
        announcedAt: publishedAt,
        closedAt,
        gaveUp: Boolean(next?.reason.includes('giveUpAfter')),
      },
    ];
  });
}

/** Whether the breaker can have been open, or been sending what it had held, at some time between the two. */
export function mayBeOpen(lane: Lane, from: number, to: number): boolean {
  const { settings, skewMs, punctual } = lane;
  if (settings.breaker && stoppedDuring(lane, 0, to)) return true;
  return openingsOf(lane).some(
    ({ at, closedAt }) => at - skewMs <= to && (!punctual || closedAt + RELEASE_MS >= from),
  );
}

/** The latest that a pause or the breaker can have kept back a request that came at this time. */
export function heldUntil(lane: Lane, time: number): number {
  if (lane.settings.breaker && stoppedDuring(lane, 0, time)) return time;
  return Math.max(
    ...lane.pauses.filter(({ pause }) => pause.sentAt <= time).map(({ resume }) => resume.ackedAt),
    ...openingsOf(lane).flatMap(({ at, closedAt }) =>
      at - lane.skewMs <= time ? [closedAt + lane.skewMs] : [],
    ),
  );
}

/** Whether whoever sent it must have read its lane after this time. */
function isBegunAfter({ at, sender }: Arrival, time: number, punctual: boolean): boolean {
  return sender.startedAt > time || (punctual && at > time + IN_TRANSIT_MS);
}

export function* pausesHold(lane: Lane): Iterable<string> {
  for (const { pause, resume } of lane.pauses) {
    for (const arrival of lane.arrivals) {
      const { id, at } = arrival;
      const isAnew = lane.changes.some(
        ({ verb, sentAt, ackedAt }) => verb === 'delete' && sentAt <= at && ackedAt >= pause.sentAt,
      );
      if (isBegunAfter(arrival, pause.ackedAt, lane.punctual) && at < resume.sentAt && !isAnew)
        yield `${id} was sent at ${seconds(at)}, during a pause`;
    }
  }
}

function isProbe(lane: Lane, arrival: Arrival, { announcedAt, closedAt }: Opening): boolean {
  return isBegunAfter(arrival, announcedAt, lane.punctual) && arrival.at < closedAt - lane.skewMs;
}

/** Once a breaker has closed, nothing that failed before goes on backing off, but for a `Retry-After`. */
function* backOffFaults(lane: Lane, { at, closedAt }: Opening): Iterable<string> {
  const { settings, pauses, indexesLag, punctual } = lane;
  if (!punctual || indexesLag || pauses.length || settings.rateLimit || settings.ordered) return;
  for (const { id, arrivals } of lane.deliveries) {
    const index = arrivals.findLastIndex(({ endedAt }) => endedAt < at - lane.skewMs);
    const next = arrivals[index + 1];
    if (
      index >= 0 &&
      next &&
      next.at > closedAt + 10 * RELEASE_MS &&
      !mayBeOpen(lane, closedAt + RELEASE_MS + 1, next.at)
    )
      yield `${id} went on backing off until ${seconds(next.at)}`;
  }
}

export function* breakersHold(lane: Lane): Iterable<string> {
  const { settings, changes, skewMs } = lane;
  const isLeftAlone = changes.every(
    ({ verb, fields = {} }, index) =>
      verb !== 'delete' && (!index || !('breaker' in fields || 'pull' in fields)),
  );
  if (!settings.breaker || !isLeftAlone) return;
  const openings = openingsOf(lane);
  const ofTask = lane.allArrivals.filter(({ taskId }) => taskId === lane.taskId);
  for (const opening of openings) {
    const { at, closedAt } = opening;
    if (closedAt === Infinity) yield `the breaker that opened at ${seconds(at)} never closed`;
    const failed = ofTask.filter((each) => each.at <= at + skewMs && (each.outage || each.sender.disturbed));
    if (new Set(failed.map(({ id }) => id)).size < 2 && lane.punctual)
      yield `the breaker opened at ${seconds(at)} without cause`;
    const probes = ofTask.filter((arrival) => isProbe(lane, arrival, opening));
    const allowed = (closedAt - at + 2 * skewMs) / parseDuration(settings.breaker.cooldown) + 1;
    if (probes.length > allowed)
      yield `${probes.length} requests went out while the breaker was open from ${seconds(at)}`;
    const answered = probes.find(({ outage, endedAt }) => !outage && endedAt + RELEASE_MS < closedAt);
    if (answered && lane.punctual) yield `the breaker stayed open after ${answered.id} was answered`;
    if (!opening.gaveUp) yield* backOffFaults(lane, opening);
  }
  for (const { id, status, reason, attemptCount, arrivals, retried } of lane.deliveries) {
    const probes = arrivals.filter(
      (arrival) => arrival.outage && openings.some((opening) => isProbe(lane, arrival, opening)),
    );
    const isSpent = attemptCount - probes.length > settings.retryLimit || arrivals.at(-1)?.outcome === 'gone';
    if (status === 'FAILED' && probes.length && !isSpent && !retried)
      yield `${id} failed (${reason}) by spending retries on probes`;
  }
}
