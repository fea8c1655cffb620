/** Promise 5, and the first half of 7. */
import type { Change } from '../workload/users.ts';
import { seconds } from '../world/timeline.ts';
import type { Lane } from './history.ts';
import type { Pass } from './passes.ts';
import {
  isEmpty,
  mayBeCutShort,
  mayBeVoid,
  mayReach,
  freshStartsOf,
  mustMeet,
  overwritesOf,
  statesSeenBy,
} from './reach.ts';
import { delayMs, statesDuring } from './states.ts';

export function* concurrencyHolds(lane: Lane): Iterable<string> {
  for (const { at } of lane.arrivals) {
    const flying = lane.arrivals.filter((other) => other.at <= at && at < other.endedAt);
    const since = Math.min(at, ...flying.map(({ sender }) => sender.startedAt));
    const limits = statesDuring(lane, since, at).map(({ definition: { concurrency } }) =>
      concurrency === true ? Infinity : concurrency || 1,
    );
    const replaced = lane.changes.some(
      ({ verb, sentAt, ackedAt }) => verb === 'delete' && sentAt <= at && ackedAt >= since,
    );
    if (flying.length > Math.max(...limits) && !replaced) {
      yield `${flying.map(({ id }) => id).join(' and ')} were in flight at ${seconds(at)}`;
    }
  }
}

function clears({ fields }: Change): boolean {
  return fields?.repeatMax === null;
}

/** The most executions that can have been counted from `since` on, those that made no request included. */
function countedSince(lane: Lane, since: number): number {
  const listed = lane.executions.filter(({ arrivals }) => (arrivals[0]?.at ?? Infinity) >= since);
  return listed.length + lane.passes.filter((pass) => isEmpty(lane, pass) && mayReach(lane, pass)).length;
}

/** The overwrite that the count starts from, where no fault or change blurs that. A replay is not caught up on. */
function freshStartBefore(lane: Lane, pass: Pass): Pass | undefined {
  if (!lane.punctual || lane.changes.length > 1 || pass.replay) return undefined;
  return overwritesOf(lane).findLast((each) => each.order <= pass.order && mustMeet(lane, each));
}

function countedFrom(lane: Lane, { order }: Pass): number {
  const listed = lane.executions.filter(({ pass }) => !pass || pass.order >= order);
  return listed.length + lane.passes.filter((pass) => pass.order >= order && isEmpty(lane, pass)).length;
}

/** Whether `repeatMax` can explain a missing execution. One that is counted and then cut short leaves no trace. */
export function mayBeExhausted(lane: Lane, pass?: Pass): boolean {
  const { repeatMax } = lane.settings;
  if (!repeatMax) return false;
  const seen = pass && statesSeenBy(lane, pass).map(({ definition }) => definition);
  if (seen?.every((definition) => !definition.repeatMax && !delayMs(definition))) return false;
  const fresh = pass && freshStartBefore(lane, pass);
  if (fresh) return countedFrom(lane, fresh) >= repeatMax;
  const cleared = lane.changes.findLast((change) => clears(change) && change.ackedAt < (pass?.sentAt ?? 0));
  return countedSince(lane, cleared?.sentAt ?? 0) >= repeatMax || mayBeCutShort(lane, 0);
}

export function* repeatMaxHolds(lane: Lane): Iterable<string> {
  const { settings, changes, executions, view } = lane;
  const { repeatMax, repeatInterval, cron } = settings;
  if (!repeatMax) return;
  // What was sent before the limit was last set may have run without one.
  const cleared = changes.findLastIndex(clears);
  const set = changes.find(({ definition }, index) => index > cleared && definition.repeatMax);
  const limited = executions.filter(({ pass }) => cleared < 0 || (set && pass!.sentAt > set.ackedAt));
  // An event that an overwrite has overtaken leaves a cancelled delivery, and is not counted.
  const { length } = limited.filter(({ pass, arrivals }) => arrivals.length || !mayBeVoid(lane, pass));
  // A PUT that had to be repeated may have restarted the count each time.
  const restarts = changes.map(({ verb, tries }) => (verb === 'put' ? tries : verb === 'delete' ? 1 : 0));
  const allowed = repeatMax * restarts.reduce((sum, each) => sum + each, 1 + freshStartsOf(lane));
  if (length > allowed) yield `${length} executions, where repeatMax allows ${allowed}`;
  const runsOut = view?.status === 'MAX-REPEAT-REACHED' && (repeatInterval || cron || cleared >= 0);
  const counted = countedSince(lane, changes[cleared]?.sentAt ?? 0);
  if (runsOut && counted < repeatMax && !mayBeCutShort(lane, 0))
    yield `${counted} executions used up ${repeatMax}`;
}
