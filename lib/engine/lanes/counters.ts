import { keys } from '../../model/stored/keys.ts';
import { FORMAT } from '../../model/stored/layout.ts';
import type { StatsRow } from '../../model/stored/rows/delivery.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { Context } from '../invocation/context.ts';

const COUNTERS: readonly (keyof StatsRow)[] = [
  'executions',
  'succeeded',
  'failed',
  'errors',
  'firstExecutionAt',
  'lastExecution',
  'lastResponse',
  'firstErrorAt',
  'lastError',
];

/** For a fork that starts afresh. `stamp` starts with a time, as a ULID does, and clears them once however often it comes. */
export async function clearCounters({ store }: Context, ref: LaneRef, stamp: string): Promise<void> {
  await store.update(keys.stats(ref), {
    expression: `SET #clearedBy = :stamp, #v = :v REMOVE ${COUNTERS.map((name) => `#${name}`).join(', ')}`,
    condition: 'attribute_not_exists(#clearedBy) OR #clearedBy < :stamp',
    values: { ':stamp': stamp, ':v': FORMAT.first },
  });
}
