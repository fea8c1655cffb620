import { CONFLICT } from '../../aws/store.ts';
import { BadValue, Problem } from '../../model/contract/errors.ts';
import { isFinished } from '../../model/contract/status.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { retryByHand } from '../../model/transitions/delivery.ts';
import { type Context, followUp } from '../invocation/context.ts';
import { type Lane, readFork, readTask, workOf } from '../lanes/lane.ts';
import { renewBodies } from '../retention.ts';

async function laneForRetry(context: Context, row: DeliveryRow): Promise<Lane> {
  const task = await readTask(context, row.namespace, row.taskId);
  if (task?.ref.gen !== row.gen) throw new Problem(409, "This delivery's task has been deleted.");
  const lane = row.forkId === undefined ? task : await readFork(context, task, row.forkId);
  if (!lane) throw new Problem(409, "This delivery's fork has been deleted.");
  if (lane.disabled) throw new Problem(409, "This delivery's task is disabled; enable it first.");
  if (lane.halted && row.status === 'SKIPPED') {
    throw new Problem(409, "This delivery's task is in MAX-ERRORS-REACHED; enable it first.");
  }
  return lane;
}

/** Sends a finished delivery again, with the same id and fresh retries. */
export function retryDelivery(context: Context, known: DeliveryRow): Promise<DeliveryRow> {
  const { store } = context;
  return store.contend(known, async (fresh) => {
    const row = fresh ? await store.get<DeliveryRow>(known) : known;
    if (!row) throw new Problem(404, `There is no delivery ${known.sk}.`);
    if (!isFinished(row.status)) throw new Problem(409, `This delivery is still ${row.status}.`);
    const lane = await laneForRetry(context, row);
    await renewBodies(context, row).catch((error: unknown) => {
      throw error instanceof BadValue ? new Problem(409, `${error.message}.`) : error;
    });
    const now = context.clock.now();
    const saved = await store.save(row, retryByHand(row, workOf(lane), now));
    if (!saved) return CONFLICT;
    await followUp(context, context.queues.send(wakeUpFor(saved, now)));
    return saved;
  });
}
