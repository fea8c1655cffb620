/**
 * An execution's id depends on how long it waits. So when an event's message comes twice, and its task's delay has
 * been changed in between, the second pass has to find what the first one made and not make another.
 */
import { TIMEOUT_SECONDS } from '../../model/deployment/functions.ts';
import { derivedStem, executionId, stemOf, timeOfStem } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import type { Run } from '../../model/stored/rows/event.ts';
import type { SubtaskRow } from '../../model/stored/rows/execution.ts';
import { SECOND } from '../../model/time/duration.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { hasStarted } from './admission.ts';
import type { Cause } from './execute.ts';

type Timing = Pick<Cause, 'stem' | 'at'>;

/** A change is written some time after it is dated, and by another clock. */
const MARGIN_MS = (TIMEOUT_SECONDS.api + 2) * SECOND;

/** Spares the reads for a lane whose delay has been left alone. */
function mayHaveChanged({ task, head }: Lane, run: Run): boolean {
  const since = timeOfStem(run.id) - MARGIN_MS;
  return [task.row, head].some(({ delayChangedAt = 0 }) => delayChangedAt > since);
}

export function atOnce(run: Run): Timing {
  const at = timeOfStem(run.id);
  return { stem: run.id === stemOf(run.event.id) ? run.id : derivedStem(at, run.id), at };
}

/** The delayed execution or the debounce window that has taken this run already. */
export async function earlierSubtask(
  context: Context,
  lane: Lane,
  run: Run,
): Promise<SubtaskRow | undefined> {
  if (!mayHaveChanged(lane, run)) return undefined;
  const [delayed, window] = await Promise.all([
    context.store.get<SubtaskRow>(keys.delayed(lane.ref, run.id)),
    context.store.get<SubtaskRow>(keys.window(lane.ref)),
  ]);
  return delayed ?? (window?.newest === run.id ? window : undefined);
}

/** For a run that has waited until `dueAt`. If another pass has executed it at once, this one only finishes that. */
export async function afterWaiting(context: Context, lane: Lane, run: Run, dueAt: number): Promise<Timing> {
  const first = atOnce(run);
  const repeated =
    mayHaveChanged(lane, run) && (await hasStarted(context, lane, executionId(first.stem, lane.ref)));
  return repeated ? first : { stem: derivedStem(dueAt, run.id), at: dueAt };
}
