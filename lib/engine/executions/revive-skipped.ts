import { executionId } from '../../model/stored/ids.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import type { Pass } from '../../model/stored/rows/event.ts';
import { retryByHand } from '../../model/transitions/delivery.ts';
import { dropCounts } from '../counts.ts';
import { type Context, isRetry } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { type Lane, wants, workOf } from '../lanes/lane.ts';
import { deliveriesOf } from '../deliveries/of-execution.ts';
import { atOnce } from './repeated-event.ts';

/** Sends what a halted fork skipped because the event overtook the overwrite that ended the halt. */
export async function reviveSkipped(context: Context, fork: Lane, pass: Pass): Promise<void> {
  const work = workOf(fork, pass.id);
  if (fork.state.overwrittenBy === undefined || fork.halted || !wants(fork, work)) return;
  const id = executionId((await atOnce(context, fork, pass)).ulid, work);
  const revive = async (row: DeliveryRow): Promise<void> => {
    const isSkipped = row.status === 'SKIPPED';
    if (isSkipped) await dropCounts(context, row.namespace, row.sk);
    const saved = isSkipped && (await context.store.save(row, retryByHand(row, work, context.clock.now())));
    const due = saved || (isRetry(context) && row);
    if (due && due.dueAt !== undefined) await context.queues.send(wakeUpFor(due, due.dueAt));
  };
  for await (const rows of deliveriesOf(context, work.namespace, id)) await inParallel(rows, revive);
}
