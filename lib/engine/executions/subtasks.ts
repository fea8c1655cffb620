/** Ending subtasks. An ended one stays behind, empty, for as long as its event's message could come again. */
import { ttlAt } from '../../aws/items.ts';
import { pageAfter } from '../../aws/query.ts';
import { CONFLICT } from '../../aws/store.ts';
import { partitions } from '../../model/stored/keys.ts';
import type { SubtaskRow } from '../../model/stored/rows/execution.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { Delivered, Ending } from '../../model/stored/rows/trace.ts';
import { DAY } from '../../model/time/duration.ts';
import { openerOf, stopWaiting } from '../../model/transitions/window.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { type Lane, readLane, wants } from '../lanes/lane.ts';
import { saveTimed } from '../lanes/timed.ts';
import { endWait } from '../trace/endings.ts';
import { voided } from '../trace/fates.ts';

/** SQS keeps a message for 14 days. */
const REMEMBERED_MS = 15 * DAY;

export function endedTtl({ clock }: Context): number {
  return ttlAt(clock.now() + REMEMBERED_MS);
}

/** Tells the trace of the pass that waits in this row how it ends. */
export async function noteEnd(context: Context, row: SubtaskRow, fate: Ending | Delivered): Promise<void> {
  if (row.waiting) await endWait(context, row, { passId: row.waiting.id, openedBy: openerOf(row) }, fate);
}

/** True if it was waiting, and `applies` to it. */
export function endSubtask(
  context: Context,
  known: SubtaskRow,
  fate: Ending | Delivered,
  applies: (row: SubtaskRow) => boolean = () => true,
): Promise<boolean> {
  return context.store.contend(known, async (fresh) => {
    const row = fresh ? await context.store.get<SubtaskRow>(known) : known;
    if (!row?.waiting || !applies(row)) return false;
    await noteEnd(context, row, fate);
    return (await saveTimed(context, row, stopWaiting(row, endedTtl(context)))) ? true : CONFLICT;
  });
}

/** Cancels a page of the subtasks that a lane no longer wants. */
export async function pruneSubtasks(
  context: Context,
  from: LaneRef & { readonly after?: string | undefined },
): Promise<string | undefined> {
  const { rows, after } = await pageAfter<SubtaskRow>(
    context,
    { partition: partitions.subtasks(from), limit: 200 },
    from.after,
  );
  const waiting = rows.filter((row) => row.waiting);
  // Read after the rows, so that none of them is from a later epoch than the lane's.
  const lane: Lane | undefined = waiting.length ? await readLane(context, from) : undefined;
  const unwanted = waiting.filter((row) => !wants(lane, row));
  // A newer event may take a window over meanwhile.
  await inParallel(unwanted, (known) =>
    endSubtask(
      context,
      known,
      voided(lane, known),
      ({ epoch, cause }) => epoch === known.epoch && cause === known.cause,
    ),
  );
  return after;
}
