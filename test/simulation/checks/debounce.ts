/** Promise 6. */
import { SECOND } from '../../../lib/model/time/duration.ts';
import type { Execution, Lane } from './history.ts';
import { mayBeExhausted } from './limits.ts';
import type { Pass } from './passes.ts';
import { isEmpty, mayBeCutShort, mayBeVoid, mayReach, mustReach } from './reach.ts';
import { delayMs, stoppedDuring } from './states.ts';

/** From a claim to the request's arrival: two slow trips and a rate limit's pause. */
const IN_TRANSIT_MS = 1500;

/** The event that was accepted last wins, also over the replay of an older one. */
function isNewer(pass: Pass, than: Pass): boolean {
  return pass.id === than.id ? pass.order > than.order : pass.id > than.id;
}

function* windowFaults(lane: Lane, pass: Pass): Iterable<string> {
  const { settings, skewMs } = lane;
  const delay = delayMs(settings);
  const newer = lane.passes.filter((other) => isNewer(other, pass));
  const fired = lane.executions.some((execution) => execution.pass === pass);
  const closedBy = pass.processedAt + delay + skewMs;
  // A replay that is held up also gives way to one that was asked for after it.
  const rivals = pass.replay ? [...newer, ...lane.passes.filter(({ order }) => order > pass.order)] : newer;
  const wasLast = rivals.every((other) => other.sentAt > closedBy || !mayReach(lane, other));
  const owed = mustReach(lane, pass) && !stoppedDuring(lane, pass.sentAt) && !settings.noAfter;
  if (!fired && wasLast && owed && !isEmpty(lane, pass) && !mayBeExhausted(lane, pass))
    yield `${pass.id} was last in its window, but was lost`;

  const replacement = newer.find(
    (other) =>
      other.order > pass.order &&
      other.processedAt < pass.acceptedAt + delay - skewMs &&
      mustReach(lane, other),
  );
  if (fired && replacement && !settings.eventDelayMaxWait && !stoppedDuring(lane, pass.sentAt)) {
    yield `${pass.id} fired, though ${replacement.id} had replaced it`;
  }
}

function* orderFaults(lane: Lane, earlier: Execution, later: Execution): Iterable<string> {
  const [first, second] = [earlier.pass!, later.pass!];
  // A replay that is asked for after a newer event has fired is meant to follow it.
  const wasAskedFor = second.replay && second.processedAt >= earlier.dueAt - lane.skewMs;
  if (!isNewer(second, first) && !wasAskedFor) yield `${second.id} fired after ${first.id}`;
  if (later.dueAt - earlier.dueAt < delayMs(lane.settings) - lane.skewMs) {
    yield `${earlier.id} and ${later.id} are from one window`;
  }
  // Such a replay leaves the newer event's deliveries alone.
  if (!isNewer(second, first)) return;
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
  for (const pass of lane.passes) yield* windowFaults(lane, pass);
  const fired = lane.executions.filter(({ pass }) => pass);
  for (const [index, earlier] of fired.entries()) {
    const followers = fired.slice(index + 1);
    const isSuperseded = earlier.deliveries.some(({ reason }) => reason === 'superseded');
    if (isSuperseded && !followers.length && !mayBeCutShort(lane, earlier.dueAt))
      yield `${earlier.id} was superseded by nothing`;
    if (mayBeVoid(lane, earlier.pass)) continue;
    for (const later of followers) {
      const isApart =
        stoppedDuring(lane, earlier.pass!.sentAt, later.dueAt + SECOND) || mayBeVoid(lane, later.pass);
      if (!isApart) yield* orderFaults(lane, earlier, later);
    }
  }
}
