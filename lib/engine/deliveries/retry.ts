import { CONFLICT, type Store } from '../../aws/store.ts';
import { BadValue, Problem } from '../../model/contract/errors.ts';
import { isFinished } from '../../model/contract/status.ts';
import { keys } from '../../model/stored/keys.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import { retryByHand } from '../../model/transitions/delivery.ts';
import { dropCounts } from '../counts.ts';
import { type Context, followUp } from '../invocation/context.ts';
import { type Lane, readFork, readTask, skips, workOf } from '../lanes/lane.ts';
import { atBackOfLine, keepPlace } from '../line/places.ts';
import { renewBodies } from '../retention.ts';
import { hastenTo } from './hasten.ts';

const tasksRead = new WeakMap<Store, Map<string, Promise<boolean>>>();

/** Reads a task once in an invocation, so that the calls for its deliveries go on in the order in which they came. */
function isOrdered({ store }: Context, { namespace, taskId }: DeliveryRow): Promise<boolean> {
  const key = keys.task(namespace, taskId);
  const read = tasksRead.get(store) ?? new Map<string, Promise<boolean>>();
  const ordered = read.get(key.pk) ?? store.get<LaneRow>(key).then((task) => task?.ordered === true);
  tasksRead.set(store, read.set(key.pk, ordered));
  return ordered;
}

async function laneForRetry(context: Context, row: DeliveryRow): Promise<Lane> {
  const task = await readTask(context, row.namespace, row.taskId);
  if (task?.ref.gen !== row.gen) throw new Problem(409, "This delivery's task has been deleted.");
  const lane = row.forkId === undefined ? task : await readFork(context, task, row.forkId);
  if (!lane) throw new Problem(409, "This delivery's fork has been deleted.");
  if (lane.disabled) throw new Problem(409, "This delivery's task is disabled; enable it first.");
  if (skips(lane) && row.status === 'SKIPPED') {
    throw new Problem(409, "This delivery's task is in MAX-ERRORS-REACHED; enable it first.");
  }
  return lane;
}

/** Sends a finished delivery again, with the same id and fresh retries. With `now`, it also makes a pending one due. */
export async function retryDelivery(context: Context, known: DeliveryRow, now = false): Promise<DeliveryRow> {
  const { store, clock } = context;
  // Those of one ordered lane take turns, and so join its line in the order of the calls.
  return store.contend((await isOrdered(context, known)) ? keys.slot(known) : known, async (fresh) => {
    const row = fresh ? await store.get<DeliveryRow>(known) : known;
    if (!row) throw new Problem(404, `There is no delivery ${known.sk}.`);
    // The caller chose it as it was, and would not want it sent again now.
    if (row.status !== known.status && (row.status === 'SUCCEEDED' || row.status === 'CANCELLED'))
      throw new Problem(409, `This delivery has become ${row.status} meanwhile.`);
    if (now && row.status === 'PENDING') {
      const hastened = await hastenTo(context, row, clock.now());
      return hastened === row && row.rev === known.rev ? known : hastened;
    }
    if (!isFinished(row.status)) {
      const advice =
        row.status === 'PENDING' ? ' To cut its wait short, retry it with the "now" option.' : '';
      throw new Problem(409, `This delivery is still ${row.status}.${advice}`);
    }
    const lane = await laneForRetry(context, row);
    await renewBodies(context, row).catch((error: unknown) => {
      throw error instanceof BadValue ? new Problem(409, `${error.message}.`) : error;
    });
    await dropCounts(context, row.namespace, row.sk);
    const dueAt = clock.now();
    const saved = await store.save(
      row,
      await atBackOfLine(context, lane, retryByHand(row, workOf(lane), dueAt)),
    );
    if (!saved) return CONFLICT;
    await followUp(context, keepPlace(context, saved));
    await followUp(context, context.queues.send(wakeUpFor(saved, dueAt)));
    return saved;
  });
}
