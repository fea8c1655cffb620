/** A task's or fork's own wake-up: executes the occurrence that is due, and arms the next. */
import { query } from '../../aws/query.ts';
import { indexKeys } from '../../model/stored/indexing.ts';
import { partitions } from '../../model/stored/keys.ts';
import { INDEX } from '../../model/stored/layout.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import { DAY, SECOND } from '../../model/time/duration.ts';
import { following, repeats } from '../../model/time/schedule.ts';
import type { Context } from '../invocation/context.ts';
import { removeOrphan } from '../lanes/forks.ts';
import { type Lane, laneOfRow } from '../lanes/lane.ts';
import { removeLane } from '../lanes/lifecycle.ts';
import { changeLane, isSettled, occurrenceUlid, settledState } from '../lanes/state.ts';
import { rearmOnRetry } from '../lanes/timed.ts';
import { execute } from './execute.ts';

/** A wake-up later than this follows an outage, and the occurrences that were missed are passed over. */
const OUTAGE_MS = 2 * SECOND;

/** A finished one-off goes when its logs do, unless something still hangs on it. */
async function retire(context: Context, lane: Lane): Promise<void> {
  const { ref } = lane;
  const places = [
    ...[partitions.forks, partitions.subtasks, partitions.parked, partitions.offered].map((of) => ({
      partition: of(ref),
    })),
    { partition: indexKeys.retrying(ref), index: { table: 'logs', layout: INDEX.byStatus } as const },
  ];
  const found = await Promise.all(places.map((place) => query(context, { ...place, limit: 1 })));
  if (found.every(({ rows, next }) => !rows.length && !next)) await removeLane(context, lane.state);
  else await changeLane(context, lane, ({ state }) => state.retiring && { dueAt: context.clock.now() + DAY });
}

export async function wakeSchedule(context: Context, key: Key, at: number): Promise<void> {
  const now = context.clock.now();
  const row = await context.store.get<LaneRow>(key);
  if (!row) return;
  const known = await laneOfRow(context, row);
  if (!known) return removeOrphan(context, row);
  const { dueAt, timing, retiring } = settledState(context, known);
  const due = dueAt !== undefined && dueAt <= now ? dueAt : undefined;
  if (due !== undefined && retiring) return retire(context, known);
  if (due !== undefined) await execute(context, known, { ulid: occurrenceUlid(due), at: due });

  const advance = async (lane: Lane): Promise<Partial<LaneRow> | undefined> => {
    const state = settledState(context, lane);
    if (due !== undefined && state.timing === timing && state.next !== undefined && state.next <= due) {
      const next = following(lane.settings, state.anchor, now - due > OUTAGE_MS ? now : due);
      return { ...state, next, paused: undefined, spent: repeats(lane.settings) ? undefined : true };
    }
    if (lane.state.armedAt === at || !isSettled(context, lane)) return {};
    await rearmOnRetry(context, lane.state);
    return undefined;
  };
  await changeLane(context, known, advance, at);
}
