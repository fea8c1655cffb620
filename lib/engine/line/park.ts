/** Puts deliveries in their lane's line, where waiting costs nothing. */
import { entryKey, entryOf } from '../../model/stored/line-keys.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { park } from '../../model/transitions/delivery.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { type Lane, readLane, wants } from '../lanes/lane.ts';
import { gateOf } from './gate.ts';

/**
 * `announce` makes sure that somebody will come to the line. Only after that does a delivery leave the due index,
 * so at every moment either the sweeper or the line answers for it.
 */
export async function joinLine(
  context: Context,
  known: Lane,
  rows: readonly DeliveryRow[],
  announce: () => Promise<void>,
): Promise<void> {
  const { store, queues } = context;
  await inParallel(rows, (row) => store.put(entryOf(row)));
  await announce();
  // A change of the lane looks at the line after it is written, and this looks at the lane after the entries are.
  const lane = await readLane(context, known.ref);
  await inParallel(rows, async (row) => {
    const staysInLine = wants(lane, row) && gateOf(lane) === gateOf(known);
    await (staysInLine
      ? store.save(row, park(row, entryKey(row).sk))
      : queues.send(wakeUpFor(row, row.dueAt ?? 0)));
  });
}
