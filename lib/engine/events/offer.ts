/** What an event does to a task that it matches: which lane it is for, whether it passes, and when it executes. */
import { eventDelayMs, type Settings } from '../../model/contract/definition.ts';
import { fitName } from '../../model/contract/pattern.ts';
import { scalarText } from '../../model/data/json.ts';
import { valuesAt } from '../../model/data/path.ts';
import { timeOfUlid } from '../../model/stored/ids.ts';
import type { Pass } from '../../model/stored/rows/event.ts';
import { SECOND } from '../../model/time/duration.ts';
import { debounce } from '../executions/debounce.ts';
import { delay } from '../executions/delay.ts';
import { execute } from '../executions/execute.ts';
import { atOnce, earlierSubtask } from '../executions/repeated-event.ts';
import { type Context, isRetry } from '../invocation/context.ts';
import { backdate, makeFork, predates } from '../lanes/forks.ts';
import { type Lane, readFork } from '../lanes/lane.ts';
import { settle } from '../lanes/state.ts';
import { rearmOnRetry } from '../lanes/timed.ts';
import { conditionDataOf, type OpenEvent } from './open.ts';

/** Ingest's clock and the API's can differ. */
const SKEW_MS = 2 * SECOND;

/** An event that is late, or comes twice, is not for a lane that was made or enabled after it. */
export function isListening({ disabled, state }: Lane, pass: Pass): boolean {
  return !disabled && timeOfUlid(pass.id) >= state.activeSince - SKEW_MS;
}

export async function forkIdOf({ forkIdPath }: Settings, event: OpenEvent): Promise<string | undefined> {
  if (event.stored.forkId !== undefined || forkIdPath === undefined) return event.stored.forkId;
  const found = valuesAt(await conditionDataOf(event), forkIdPath)
    .map(scalarText)
    .find(Boolean);
  return found === undefined ? undefined : fitName(found);
}

async function isWanted({ conditionFilter }: Settings, event: OpenEvent): Promise<boolean> {
  if (conditionFilter === undefined) return true;
  const { passes } = await import('../../model/conditions/evaluate.ts');
  return passes(conditionFilter, await conditionDataOf(event));
}

async function fire(context: Context, lane: Lane, pass: Pass, event: OpenEvent): Promise<void> {
  const earlier = await earlierSubtask(context, lane, pass);
  if (earlier) return rearmOnRetry(context, earlier);
  const timing = { ...lane.settings, ...event.options };
  if (timing.eventDelayDebounce) return debounce(context, lane, pass, timing);
  if (eventDelayMs(timing) > 0) return delay(context, lane, pass, eventDelayMs(timing));
  await execute(context, lane, { ...atOnce(pass), event });
}

/** For a fork that a broadcast has reached. */
export async function offerToFork(context: Context, fork: Lane, pass: Pass, event: OpenEvent): Promise<void> {
  if (isListening(fork, pass) && (await isWanted(fork.settings, event)))
    await fire(context, fork, pass, event);
}

async function offerToNamedFork(
  context: Context,
  task: Lane,
  forkId: string,
  pass: Pass,
  event: OpenEvent,
): Promise<void> {
  const { forkOnly = false, forkOverwrite: overwrite = false } = event.options;
  const found = await readFork(context, task, forkId);
  const kept = found && !(overwrite && predates(found, pass)) ? found : undefined;
  // Before the fork is made, so that events which are filtered out leave no forks behind.
  if (!forkOnly && !(await isWanted((kept ?? task).settings, event))) return;
  if (kept && isRetry(context)) {
    // An earlier try may have made the fork from a task that was just changing, and died before looking again.
    await settle(context, kept);
    await rearmOnRetry(context, kept.state);
  }
  const fork = kept ?? (await makeFork(context, task, { forkId, pass, overwrite }));
  const lane = fork && (isListening(fork, pass) ? fork : await backdate(context, fork, pass));
  if (lane && isListening(lane, pass) && !forkOnly) await fire(context, lane, pass, event);
}

export async function offerToTask(context: Context, task: Lane, pass: Pass, event: OpenEvent): Promise<void> {
  const forkId = await forkIdOf(task.settings, event);
  if (forkId !== undefined) return offerToNamedFork(context, task, forkId, pass, event);
  if (event.options.forkOnly) return;
  if (await isWanted(task.settings, event)) await fire(context, task, pass, event);
  const broadcasts =
    task.state.forked && task.settings.forkIdPath === undefined && pass.event.taskId === undefined;
  if (broadcasts) await context.queues.send({ type: 'forks', run: pass, lane: task.ref });
}
