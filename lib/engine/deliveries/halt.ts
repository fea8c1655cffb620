import { keys } from '../../model/stored/keys.ts';
import type { DeliveryRow, StatsRow } from '../../model/stored/rows/delivery.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { changeLane } from '../lanes/state.ts';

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
