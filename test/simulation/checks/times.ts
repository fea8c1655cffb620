/** Promises 4 and 8, and the second half of 7. */
import { parseDuration, SECOND } from '../../../lib/model/time/duration.ts';
import type { Definition } from '../plan/definitions.ts';
import { seconds } from '../world/timeline.ts';
import type { Execution, Lane } from './history.ts';
import { heldUntil, mayBeOpen } from './holding.ts';
import { mayBeExhausted } from './limits.ts';
import { mayBeSkipped } from './overlaps.ts';
import { statesSeenBy } from './reach.ts';
import { delayMs, inWindow, statesDuring, stoppedDuring } from './states.ts';

/** The one cron expression in use fires on multiples of this. */
const CRON_MS = 10 * SECOND;

/** Longer than a wake-up and two clocks can be off, and shorter than any lease. */
const IDLE_MS = 6 * SECOND;

function gridOf({ scheduledDate, repeatInterval, cron }: Definition): { first: number; step: number } {
  const start = Date.parse(scheduledDate);
  if (cron) return { first: Math.ceil(start / CRON_MS) * CRON_MS, step: CRON_MS };
  return { first: start, step: repeatInterval ? repeatInterval * SECOND : Infinity };
}

function isOccurrence(definition: Definition, time: number): boolean {
  const { first, step } = gridOf(definition);
  return time >= first && (time - first) % step === 0;
}

function isMovedByEvents({ settings }: Lane): boolean {
  return Boolean(settings.rescheduleOnEvent && settings.eventPattern);
}

function earliestOf(lane: Lane, { pass, dueAt }: Execution): number {
  if (!pass || lane.settings.eventDelayMaxWait) return dueAt;
  const delays = statesSeenBy(lane, pass).map(({ definition, active }) =>
    active ? delayMs(definition) : Infinity,
  );
  return Math.max(dueAt, pass.acceptedAt + Math.min(...delays));
}

export function* nothingIsEarly(lane: Lane): Iterable<string> {
  const { settings, skewMs } = lane;
  for (const execution of lane.executions) {
    const { id, dueAt, arrivals } = execution;
    const earliest = earliestOf(lane, execution);
    const at = arrivals[0]?.at ?? Infinity;
    if (at < earliest - skewMs) yield `${id} came at ${seconds(at)}, before ${seconds(earliest)}`;
    if (!inWindow(settings, dueAt)) yield `${id} is outside the task's window`;
  }
  for (const { id, arrivals, retried } of lane.deliveries) {
    for (const [index, { outcome, endedAt, sender, retryAfterMs = 0 }] of arrivals.entries()) {
      const at = arrivals[index + 1]?.at ?? Infinity;
      const backOff = mayBeOpen(lane, endedAt, at) ? 0 : parseDuration(settings.retryDelay);
      const wait = Math.max(backOff, retryAfterMs);
      const early = outcome === 'failure' && !sender.disturbed && at < endedAt + wait - skewMs;
      if (early && !retried) yield `${id} was retried at ${seconds(at)}, before ${seconds(endedAt + wait)}`;
    }
  }
}

/** Since its schedule was last set, a task that was left alone has had to fire at these times. */
function* owedOccurrences(lane: Lane): Iterable<number> {
  const set = lane.changes.findLast(({ fields }) => fields?.scheduledDate);
  if (!set || lane.forkId || isMovedByEvents(lane) || stoppedDuring(lane, set.ackedAt + 1)) return;
  const { noAfter, repeatMax } = set.definition;
  const { first, step } = gridOf(set.definition);
  const fired = lane.executions.filter(({ dueAt, eventId }) => !eventId && dueAt >= first);
  if (!lane.punctual) {
    if (!noAfter && !mayBeExhausted(lane)) yield first;
    return;
  }
  const last = repeatMax ? (fired.at(-1)?.dueAt ?? 0) : noAfter ? Date.parse(noAfter) : first;
  for (let time = first; time <= last; time += step) if (time === first || time > set.ackedAt) yield time;
}

export function* occurrencesExecuteOnce(lane: Lane): Iterable<string> {
  const scheduled = lane.executions.filter(({ eventId }) => !eventId);
  for (const { id, dueAt } of isMovedByEvents(lane) ? [] : scheduled) {
    const states = statesDuring(lane, dueAt - lane.skewMs, Infinity);
    if (!states.some(({ definition, active }) => active && isOccurrence(definition, dueAt))) {
      yield `${id} is for ${seconds(dueAt)}, when nothing was scheduled`;
    }
  }
  const lives = lane.changes.filter(({ verb }) => verb === 'create').length;
  for (const [dueAt, same] of Map.groupBy(scheduled, (execution) => execution.dueAt)) {
    if (same.length > lives) yield `the occurrence at ${seconds(dueAt)} executed ${same.length} times`;
  }
  for (const time of owedOccurrences(lane)) {
    if (!scheduled.some(({ dueAt }) => dueAt === time) && !mayBeSkipped(lane, time))
      yield `the occurrence at ${seconds(time)} was lost`;
  }
}

export function* nothingIsLeft({ deliveries, view }: Lane): Iterable<string> {
  for (const { id, status } of deliveries) {
    if (status === 'PENDING' || status === 'RUNNING') yield `${id} is still ${status}`;
  }
  if (view?.scheduledDate && view.status !== 'DISABLED') yield `it still waits for ${view.scheduledDate}`;
}

/** Without a fault, a delivery waits only while some attempt is in flight, or for a rate limit, a consumer, a resume or a breaker. */
export function* nothingWaitsIdly(lane: Lane): Iterable<string> {
  const isHeldBack = lane.changes.some(({ definition }) => definition.pull || definition.rateLimit);
  // The head of an ordered line can be cancelled, or halt it, at any time.
  const headStops =
    lane.settings.ordered &&
    lane.deliveries.some(({ status, cancelled, retried }) => status !== 'SUCCEEDED' || cancelled || retried);
  if (!lane.punctual || isHeldBack || headStops) return;
  for (const { pass, dueAt, deliveries } of lane.executions) {
    for (const { id, arrivals, retried } of deliveries) {
      const at = arrivals[0]?.at;
      if (!pass || retried || at === undefined) continue;
      const ends = lane.allArrivals.filter((other) => other.at < at).map(({ endedAt }) => endedAt);
      const idleSince = Math.max(dueAt, pass.processedAt, heldUntil(lane, at), ...ends);
      if (at > idleSince + IDLE_MS)
        yield `${id} waited for nothing from ${seconds(idleSince)} to ${seconds(at)}`;
    }
  }
}
