/** What a lane can have been like at a given time, and so what an event may or must do to it. */
import { SECOND } from '../../../lib/model/time/duration.ts';
import type { Definition } from '../workload/plan.ts';
import type { Change } from '../workload/users.ts';
import type { Event, Lane } from './history.ts';

/** A task takes events that were accepted this long before it was made or enabled. */
const GRACE_MS = 2 * SECOND;

export interface State {
  /** The earliest and the latest that it can have been in force. */
  readonly from: number;
  readonly to: number;
  readonly active: boolean;
  /** The earliest that the task can have been made or enabled. */
  readonly since: number;
  readonly definition: Definition;
}

export function isStop({ verb }: Change): boolean {
  return verb === 'disable' || verb === 'delete';
}

export function statesOf({ changes }: Lane): State[] {
  const states = [{ from: -Infinity, to: changes[0]!.ackedAt, active: false, since: 0, definition: {} }];
  let [taskOn, forkOn, since] = [false, true, 0];
  for (const [index, change] of changes.entries()) {
    const { verb, forkId, sentAt, definition } = change;
    if (forkId) forkOn = verb !== 'disable';
    else if (isStop(change)) taskOn = false;
    else if (!taskOn) [taskOn, since] = [true, sentAt];
    if (verb === 'create') forkOn = true;
    const to = changes[index + 1]?.ackedAt ?? Infinity;
    states.push({ from: sentAt, to, active: taskOn && forkOn, since, definition });
  }
  return states;
}

export function statesDuring(lane: Lane, from: number, to: number): State[] {
  return statesOf(lane).filter((state) => state.from <= to && state.to >= from);
}

export function stoppedDuring({ changes }: Lane, from: number, to = Infinity): boolean {
  return changes.some((change) => isStop(change) && change.sentAt <= to && change.ackedAt >= from);
}

export function inWindow({ noBefore, noAfter }: Definition, time: number): boolean {
  return !(time < Date.parse(noBefore)) && !(time > Date.parse(noAfter));
}

export function delayMs({ eventDelayValue = 0 }: Definition): number {
  return eventDelayValue * SECOND;
}

function matches({ taskId }: Lane, { definition, active }: State, event: Event): boolean {
  const { eventPattern = '', conditionFilter } = definition;
  if (!active || (conditionFilter && !event.wanted)) return false;
  if (event.taskId) return event.taskId === taskId;
  return eventPattern.endsWith('*')
    ? event.name.startsWith(eventPattern.slice(0, -1))
    : eventPattern === event.name;
}

function isBroadcast({ settings }: Lane, event: Event): boolean {
  return !event.forkId && !event.taskId && !settings.forkIdPath;
}

export function statesSeenBy(lane: Lane, event: Event): State[] {
  return statesDuring(lane, event.sentAt, event.processedAt);
}

export function mayReach(lane: Lane, event: Event): boolean {
  if ((event.forkId ?? null) !== lane.forkId && !isBroadcast(lane, event)) return false;
  return statesSeenBy(lane, event).some(
    (state) => matches(lane, state, event) && event.acceptedAt >= state.since - GRACE_MS - lane.skewMs,
  );
}

export function mustReach(lane: Lane, event: Event): boolean {
  if (stoppedDuring(lane, event.sentAt, event.processedAt)) return false;
  if (!statesSeenBy(lane, event).every((state) => matches(lane, state, event))) return false;
  if ((event.forkId ?? null) === lane.forkId) return true;
  const madeFork = (other: Event): boolean =>
    other.forkId === lane.forkId &&
    other.ackedAt < event.sentAt &&
    other.processedAt < event.takenAt &&
    !stoppedDuring(lane, other.sentAt, event.processedAt) &&
    mustReach(lane, other);
  return isBroadcast(lane, event) && lane.events.some(madeFork);
}

/** An execution that a fault interrupts is not finished if the task has stopped wanting it by the next try. */
export function mayBeCutShort(lane: Lane, since: number): boolean {
  const deafened = lane.changes.some(
    (change, index) =>
      index &&
      change.ackedAt >= since &&
      change.definition.eventPattern !== lane.changes[index - 1].definition.eventPattern,
  );
  return stoppedDuring(lane, since) || (deafened && !lane.punctual);
}

/** Whether `repeatMax` can explain a missing execution. One that is counted and then cut short leaves no trace. */
export function mayBeExhausted(lane: Lane): boolean {
  const { repeatMax } = lane.settings;
  return repeatMax > 0 && (lane.executions.length >= repeatMax || mayBeCutShort(lane, 0));
}
