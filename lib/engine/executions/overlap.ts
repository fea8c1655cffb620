/** `repeatOverlap: skip`: an occurrence is passed over while the last one has an unfinished delivery. */
import { isFinished } from '../../model/contract/status.ts';
import { executionId } from '../../model/stored/ids.ts';
import { repeats } from '../../model/contract/definition.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { changeLane, occurrenceUlid, settledState } from '../lanes/state.ts';
import { hasStarted } from './admission.ts';
import { deliveriesOf } from '../deliveries/of-execution.ts';

async function overlaps(context: Context, lane: Lane, due: number): Promise<boolean> {
  const { ref, state } = lane;
  if (state.lastOccurrence === undefined) return false;
  const idAt = (time: number): string => executionId(occurrenceUlid(time), ref);
  for await (const rows of deliveriesOf(context, ref.namespace, idAt(state.lastOccurrence))) {
    // One that was begun before the task was told to skip is finished.
    if (rows.some(({ status }) => !isFinished(status))) return !(await hasStarted(context, lane, idAt(due)));
  }
  return false;
}

/**
 * Answers the lane if the occurrence is to execute. The row names it before it has a delivery, so that neither a
 * crash nor a second wake-up can leave an execution that the next occurrence does not know of.
 */
export async function takeTurn(context: Context, known: Lane, due: number): Promise<Lane | undefined> {
  if (known.settings.repeatOverlap !== 'skip' || !repeats(known.settings)) return known;
  let executes = false;
  const lane = await changeLane(context, known, async (current) => {
    const { lastOccurrence = 0 } = current.state;
    const isDue = settledState(context, current).dueAt === due;
    executes = lastOccurrence === due || (isDue && !(await overlaps(context, current, due)));
    return executes && lastOccurrence < due ? { lastOccurrence: due } : undefined;
  });
  return executes ? lane : undefined;
}
