/** When a task or fork fires by itself. */
import {
  type DelaySettings,
  eventDelayMs,
  intervalMs,
  repeats,
  type Settings,
} from '../contract/definition.ts';
import { digest } from '../stored/ids.ts';
import type { ScheduleState } from '../stored/rows/lane.ts';
import { nextCronTime } from './cron.ts';
import { MAX_WAIT_MS, SECOND } from './duration.ts';

/**
 * A value and its unit are checked where they are given together. An event or a fork may give only one of them, and
 * take the other from its task, so these two hold the result to the limits.
 */
export function delayOf(settings: DelaySettings): number {
  return Math.min(eventDelayMs(settings), MAX_WAIT_MS);
}

export function intervalOf(settings: Settings): number | undefined {
  const interval = intervalMs(settings);
  return interval === undefined ? undefined : Math.min(Math.max(interval, SECOND), MAX_WAIT_MS);
}

export function timingOf(settings: Settings): string | undefined {
  const { scheduledDate, cron, timezone } = settings;
  if (scheduledDate === undefined && !repeats(settings)) return undefined;
  return digest(8, scheduledDate, intervalMs(settings), cron, cron && timezone);
}

/** The first occurrence later than `after`. */
export function following(settings: Settings, anchor: number | undefined, after: number): number | undefined {
  if (anchor === undefined) return undefined;
  if (settings.cron !== undefined)
    return nextCronTime(settings.cron, settings.timezone, Math.max(after, anchor - 1));
  if (after < anchor) return anchor;
  const interval = intervalOf(settings);
  return interval === undefined
    ? undefined
    : anchor + (Math.floor((after - anchor) / interval) + 1) * interval;
}

function startOf({ scheduledDate }: Settings): number | undefined {
  return scheduledDate === undefined ? undefined : Date.parse(scheduledDate);
}

/** `catchUp` lets a start in the past fire at once: right for one that was just given, wrong for an old one. */
export function startSchedule(settings: Settings, now: number, catchUp: boolean): ScheduleState {
  const timing = timingOf(settings);
  const start = startOf(settings);
  const anchor = timing === undefined ? undefined : (start ?? now + (intervalOf(settings) ?? 1));
  const next = following(settings, anchor, catchUp && start !== undefined ? start - 1 : now);
  return { timing, start, anchor, next, paused: undefined, spent: undefined, passedStart: undefined };
}

/** Starts the schedule again if the settings that it came from have changed. */
export function followSettings(
  settings: Settings,
  state: ScheduleState,
  changedAt: number,
  passedStart: number | undefined,
): ScheduleState {
  if (timingOf(settings) === state.timing) return state;
  const start = startOf(settings);
  return startSchedule(settings, changedAt, start !== state.start && start !== passedStart);
}

/** The first occurrence from `next` on that lies inside `noBefore` and `noAfter`. */
export function nextInWindow(settings: Settings, { anchor, next }: ScheduleState): number | undefined {
  if (next === undefined) return undefined;
  const opens = settings.noBefore === undefined ? -Infinity : Date.parse(settings.noBefore);
  const first = next < opens ? following(settings, anchor, opens - 1) : next;
  return first !== undefined && inWindow(settings, first) ? first : undefined;
}

export function inWindow({ noBefore, noAfter }: Settings, time: number): boolean {
  return !(noBefore && time < Date.parse(noBefore)) && !(noAfter && time > Date.parse(noAfter));
}

export function occurrences(
  settings: Settings,
  anchor: number | undefined,
  after: number,
  count: number,
): number[] {
  const times: number[] = [];
  while (times.length < count) {
    const next = nextInWindow(settings, { anchor, next: following(settings, anchor, times.at(-1) ?? after) });
    if (next === undefined) break;
    times.push(next);
  }
  return times;
}
