/** Applies one change to each of the tasks that a command names. */
import { ConflictError, NotFoundError, type TaskRef } from '../../client/index.ts';
import { laneOf } from '../output/delivery.ts';
import { counted } from '../output/layout.ts';
import { type Confirmable, confirm, print, printJson } from '../output/terminal.ts';
import { reportFailure, type Session } from '../session.ts';

export interface ForkFlags extends Confirmable {
  readonly fork?: string;
}

/** With `--json`, one id prints its result and several print a list. `detailOf` ends the line for a result. */
export async function changeEach<Result>(
  { namespace, json }: Session,
  flags: ForkFlags,
  ids: readonly string[],
  [verb, done]: readonly [string, string],
  change: (task: TaskRef) => Promise<Result>,
  detailOf: (result: Result) => string = () => '',
): Promise<Result[]> {
  if (ids.length > 1)
    await confirm(flags, `${verb} ${counted(ids.length, 'task')} in the namespace ${namespace}`);
  const forkId = flags.fork ?? null;
  const results: Result[] = [];
  const shown: unknown[] = [];
  for (const id of new Set(ids)) {
    try {
      const result = await change({ namespace, id, forkId });
      results.push(result);
      shown.push(result ?? { id, forkId });
      if (!json) print(`${done} ${laneOf({ taskId: id, forkId })}${detailOf(result)}.`);
    } catch (error) {
      if (!(error instanceof NotFoundError || error instanceof ConflictError) || ids.length === 1)
        throw error;
      reportFailure(error.message);
    }
  }
  if (json) printJson(ids.length === 1 ? shown[0] : shown);
  return results;
}
