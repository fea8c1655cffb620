/** A task's or fork's own wake-up: executes the occurrence that is due, and arms the next. */
import { arm } from '../../aws/timers.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import { SECOND } from '../../model/time/duration.ts';
import { repeats } from '../../model/contract/definition.ts';
import { following } from '../../model/time/schedule.ts';
import type { Context } from '../invocation/context.ts';
import { removeOrphan } from '../lanes/forks.ts';
import { type Lane, laneOfStoredRow } from '../lanes/lane.ts';
import { retire } from '../lanes/retire.ts';
import { changeLane, isSettled, occurrenceUlid, settledState } from '../lanes/state.ts';
import { rearmOnRetry } from '../lanes/timed.ts';
import { directHintOf } from '../short-path/simple.ts';
import { execute } from './execute.ts';
import { takeTurn } from './overlap.ts';

/** A wake-up later than this follows an outage, and the occurrences that were missed are passed over. */
const OUTAGE_MS = 2 * SECOND;

export async function wakeSchedule(context: Context, key: Key, at: number): Promise<void> {
  const now = context.clock.now();
  const row = await context.store.get<LaneRow>(key);
  if (!row) return;
  const known = await laneOfStoredRow(context, row);
  await (known ? wakeLane(context, known, at, now) : removeOrphan(context, row));
}

/** `now` is from before the lane was read, so a change that was acknowledged before an occurrence is always seen. */
export async function wakeLane(context: Context, known: Lane, at: number, now: number): Promise<void> {
  const { state: row } = known;
  const { dueAt, timing, retiring } = settledState(context, known);
  // Scheduler's wake-up comes early. Sending it on changes nothing in the row.
  if (at > now && dueAt === at && row.armedAt === at && isSettled(context, known))
    return arm(context, { ...wakeUpFor(row, at), direct: directHintOf(context, known) });
  const due = dueAt !== undefined && dueAt <= now ? dueAt : undefined;
  if (due !== undefined && retiring) return retire(context, known, at);
  const inTurn = due !== undefined && (await takeTurn(context, known, due));
  if (inTurn) await execute(context, inTurn, { ulid: occurrenceUlid(due), at: due });

  const advance = async (lane: Lane): Promise<Partial<LaneRow> | undefined> => {
    const state = settledState(context, lane);
    const isNext =
      due !== undefined && state.timing === timing && state.next !== undefined && state.next <= due;
    // We would pass it over, but a second wake-up has found the last one finished since, and is executing it.
    const isAnothers = !inTurn && state.lastOccurrence === due;
    if (isNext && !isAnothers) {
      const next = following(lane.settings, state.anchor, now - due > OUTAGE_MS ? now : due);
      const lastOccurrence = inTurn ? Math.max(due, state.lastOccurrence ?? 0) : state.lastOccurrence;
      return {
        ...state,
        next,
        lastOccurrence,
        paused: undefined,
        spent: repeats(lane.settings) ? undefined : true,
      };
    }
    if (lane.state.armedAt === at || !isSettled(context, lane)) return {};
    await rearmOnRetry(context, lane.state);
    return undefined;
  };
  await changeLane(context, inTurn || known, advance, at);
}
