/** Promise 6. */
import { SECOND } from '../../../lib/model/time/duration.ts';
import type { Event, Execution, Lane } from './history.ts';
import { delayMs, mayBeExhausted, mayReach, mustReach, stoppedDuring } from './states.ts';

/** From a claim to the request's arrival: two slow trips and a rate limit's pause. */
const IN_TRANSIT_MS = 1500;

function* windowFaults(lane: Lane, event: Event, later: Event[]): Iterable<string> {
  const { settings, skewMs } = lane;
  const delay = delayMs(settings);
  const fired = lane.executions.some(({ eventId }) => eventId === event.id);
  const closedBy = event.processedAt + delay + skewMs;
  const wasLast = later.every((other) => other.sentAt > closedBy || !mayReach(lane, other));
  const owed = mustReach(lane, event) && !stoppedDuring(lane, event.sentAt) && !settings.noAfter;
  if (!fired && wasLast && owed && !mayBeExhausted(lane))
    yield `${event.id} was last in its window, but was lost`;

  const replacement = later.find(
    (other) => other.processedAt < event.acceptedAt + delay - skewMs && mustReach(lane, other),
  );
  if (fired && replacement && !settings.eventDelayMaxWait && !stoppedDuring(lane, event.sentAt)) {
    yield `${event.id} fired, though ${replacement.id} had replaced it`;
  }
}

function* orderFaults(lane: Lane, earlier: Execution, later: Execution): Iterable<string> {
  if (earlier.eventId! >= later.eventId!) yield `${later.eventId} fired after ${earlier.eventId}`;
  if (later.dueAt - earlier.dueAt < delayMs(lane.settings) - lane.skewMs) {
    yield `${earlier.id} and ${later.id} are from one window`;
  }
  const newerAt = later.arrivals[0]?.at ?? Infinity;
  for (const { id, arrivals, retried } of earlier.deliveries) {
    // An attempt that was claimed before the newer execution cannot be called back.
    const follows = arrivals.some(({ at, sender }) =>
      sender.disturbed || lane.settings.ackTimeout
        ? sender.startedAt > newerAt
        : at > newerAt + IN_TRANSIT_MS,
    );
    if (follows && !retried) yield `${id} was sent after the newer ${later.id}`;
  }
}

export function* debounceKeepsTheLast(lane: Lane): Iterable<string> {
  if (!lane.settings.eventDelayDebounce) return;
  for (const [index, event] of lane.events.entries())
    yield* windowFaults(lane, event, lane.events.slice(index + 1));
  const fired = lane.executions.filter(({ eventId }) => eventId);
  for (const [index, earlier] of fired.entries()) {
    const { sentAt } = lane.events.find(({ id }) => id === earlier.eventId) ?? { sentAt: 0 };
    for (const later of fired.slice(index + 1)) {
      if (!stoppedDuring(lane, sentAt, later.dueAt + SECOND)) yield* orderFaults(lane, earlier, later);
    }
  }
}
