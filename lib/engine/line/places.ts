/**
 * Places in an ordered lane's line. A delivery gets its place when it is made or retried by hand, and its entry stays
 * until it has finished. The row is written first, so an entry never stands for a delivery that is yet to come.
 */
import { query } from '../../aws/query.ts';
import { isFinished } from '../../model/contract/status.ts';
import { randomToken, timeOfPrefix, timePrefix } from '../../model/stored/ids.ts';
import { partitions } from '../../model/stored/keys.ts';
import { entryOf } from '../../model/stored/line-keys.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { withPlace } from '../../model/transitions/delivery.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';

/** The start of a sort key that follows all those in the partition, by whichever clock they were made. */
export async function afterLast(context: Context, partition: string): Promise<string> {
  const [last] = (await query(context, { partition, descending: true, limit: 1 })).rows;
  return timePrefix(Math.max(context.clock.now(), last ? timeOfPrefix(last.sk) + 1 : 0));
}

/** Leaves the row as it is unless its lane is ordered. */
export async function atBackOfLine(context: Context, lane: Lane, row: DeliveryRow): Promise<DeliveryRow> {
  if (!lane.settings.ordered || isFinished(row.status)) return row;
  return withPlace(row, `${await afterLast(context, partitions.parked(lane.ref))}#${randomToken()}`);
}

/** Writes the entry of a delivery that has a place. */
export async function keepPlace({ store }: Context, row: DeliveryRow | undefined): Promise<void> {
  if (row?.place !== undefined && !isFinished(row.status)) await store.put(entryOf(row));
}
