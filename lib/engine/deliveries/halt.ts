import { timeOfId } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import type { DeliveryRow, StatsRow } from '../../model/stored/rows/delivery.ts';
import { type Context, logFault } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { changeLane } from '../lanes/state.ts';
import { idsOf } from './report.ts';

async function succeededMeanwhile(context: Context, { ref }: Lane, row: DeliveryRow): Promise<boolean> {
  await context.tally.flush(ref);
  const stats = await context.store.get<StatsRow>(keys.stats(ref));
  // Format 1 did not note when a delivery was first tried, which is no earlier than when it was made.
  const firstTriedAt = row.failingSince ?? (row.failures ? timeOfId(row.sk) : row.last?.startedAt);
  return (stats?.lastSuccessAt ?? 0) > (firstTriedAt ?? Infinity);
}

/**
 * A success since the delivery's first attempt shows that the receiver refuses this one request, and is well
 * otherwise. Such a failure does not count toward `maxErrors`.
 */
export async function countFailure(context: Context, lane: Lane, row: DeliveryRow): Promise<void> {
  let counts = true;
  try {
    counts = !(await succeededMeanwhile(context, lane, row));
  } catch (error) {
    logFault(context, error, idsOf(row));
  }
  context.tally.failed(row, counts ? lane.errorRound : undefined);
  await context.tally.flush(lane.ref);
}

/** Puts a lane in `MAX-ERRORS-REACHED` if this failed delivery got a 410 or completes a run of `maxErrors`. */
export async function haltIfDue(context: Context, known: Lane, row: DeliveryRow): Promise<Lane | undefined> {
  const { settings, errorRound, ref } = known;
  if (known.halted || row.unplanned) return known;
  if (!row.unannounced?.halts) {
    if (!settings.maxErrors) return known;
    const stats = await context.store.get<StatsRow>(keys.stats(ref));
    if (stats?.streakOf !== errorRound || (stats.streak ?? 0) < settings.maxErrors) return known;
  }
  const halt = { pardon: errorRound, deliveryId: row.sk };
  return changeLane(context, known, (lane) =>
    lane.halted || lane.errorRound !== errorRound ? undefined : { halt },
  );
}

/** Whoever recorded a failure may have died before halting. An enable since then stands. */
export async function haltIfOwed(context: Context, lane: Lane, row: DeliveryRow): Promise<Lane | undefined> {
  return lane.errorRound === row.unannounced?.pardon ? haltIfDue(context, lane, row) : lane;
}
