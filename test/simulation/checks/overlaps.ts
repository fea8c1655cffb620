/** `repeatOverlap: 'skip'`, which is part of promise 7. */
import { SECOND } from '../../../lib/model/time/duration.ts';
import type { Lane } from './history.ts';
import { overwritesOf } from './reach.ts';
import { stoppedDuring } from './states.ts';

/** A punctual wake-up is judged within this of its time. */
const LATENESS_MS = 2 * SECOND;

/** Whether an earlier occurrence can have been unfinished at this time. */
export function mayBeSkipped({ settings, executions, skewMs }: Lane, time: number): boolean {
  const last = executions.findLast(({ eventId, dueAt }) => !eventId && dueAt < time);
  if (settings.repeatOverlap !== 'skip' || !last) return false;
  return last.deliveries.some(({ arrivals, retried }) => {
    const final = arrivals.at(-1);
    if (retried || final?.outcome !== 'success' || final.sender.disturbed) return true;
    return final.recorder.endedAt > time - skewMs;
  });
}

export function* overlapsAreSkipped(lane: Lane): Iterable<string> {
  const { settings, executions, punctual, skewMs } = lane;
  if (settings.repeatOverlap !== 'skip' || overwritesOf(lane).length) return;
  const scheduled = executions.filter(({ eventId }) => !eventId);
  for (const [index, later] of scheduled.entries()) {
    const earlier = scheduled[index - 1];
    if (!earlier || stoppedDuring(lane, earlier.dueAt - skewMs)) continue;
    const madeBy = punctual ? later.dueAt + LATENESS_MS + skewMs : (later.arrivals[0]?.at ?? Infinity);
    const overlapping = earlier.deliveries.find(
      ({ arrivals, retried }) =>
        !retried && arrivals.some(({ endedAt, sender }) => !sender.disturbed && endedAt > madeBy),
    );
    if (overlapping) yield `${later.id} was made while ${overlapping.id} was unfinished`;
  }
}
