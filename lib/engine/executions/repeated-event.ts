/**
 * An execution's id depends on how long it waits. So when an event's message comes twice, and its task's delay or batch has
 * been changed in between, the second pass has to find what the first one made and not make another.
 */
import { TIMEOUT_SECONDS } from '../../model/deployment/functions.ts';
import { derivedUlid, eventOfPass, executionId, orderedUlid, timeOfUlid } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import type { Pass } from '../../model/stored/rows/event.ts';
import type { SubtaskRow } from '../../model/stored/rows/execution.ts';
import { SECOND } from '../../model/time/duration.ts';
import { hasTaken } from '../../model/transitions/window.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { hasStarted } from './admission.ts';
import type { Cause } from './execute.ts';

type Timing = Pick<Cause, 'ulid' | 'at' | 'passId'>;

/** A change is written some time after it is dated, and by another clock. */
const MARGIN_MS = (TIMEOUT_SECONDS.api + 2) * SECOND;

/** Spares the reads for a lane whose delay has been left alone. */
export function mayHaveChanged({ task, state }: Lane, pass: Pass): boolean {
  const since = timeOfUlid(pass.id) - MARGIN_MS;
  return [task.row, state].some(({ delayChangedAt = 0 }) => delayChangedAt > since);
}

/** Format 1 took the end of these ids from a hash, which lost their order. One that was begun so keeps its id. */
async function derived(context: Context, lane: Lane, pass: Pass, at: number): Promise<Timing> {
  const hashed = derivedUlid(at, pass.id);
  const isBegun = await hasStarted(context, lane, executionId(hashed, lane.ref));
  return { ulid: isBegun ? hashed : orderedUlid(at, pass.id), at, passId: pass.id };
}

export async function atOnce(context: Context, lane: Lane, pass: Pass): Promise<Timing> {
  const at = timeOfUlid(pass.id);
  const isReplay = pass.id !== eventOfPass(pass.id);
  return isReplay ? derived(context, lane, pass, at) : { ulid: pass.id, at, passId: pass.id };
}

/** The delayed execution or the debounce window that has taken this pass already. */
export async function earlierSubtask(
  context: Context,
  lane: Lane,
  pass: Pass,
): Promise<SubtaskRow | undefined> {
  if (!mayHaveChanged(lane, pass)) return undefined;
  const [delayed, window] = await Promise.all([
    context.store.get<SubtaskRow>(keys.delayed(lane.ref, pass.id)),
    context.store.get<SubtaskRow>(keys.window(lane.ref)),
  ]);
  return delayed ?? (window && hasTaken(window, pass) ? window : undefined);
}

/** The timing under which an earlier try has begun to execute this pass at once, if one has. */
export async function begunAtOnce(context: Context, lane: Lane, pass: Pass): Promise<Timing | undefined> {
  const first = mayHaveChanged(lane, pass) ? await atOnce(context, lane, pass) : undefined;
  return first && (await hasStarted(context, lane, executionId(first.ulid, lane.ref))) ? first : undefined;
}

/** For a pass that has waited until `dueAt`. If another pass has executed it at once, this one only finishes that. */
export async function afterWaiting(context: Context, lane: Lane, pass: Pass, dueAt: number): Promise<Timing> {
  return (await begunAtOnce(context, lane, pass)) ?? derived(context, lane, pass, dueAt);
}
