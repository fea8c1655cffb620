/** Rows whose time can move. Each has one wake-up out, at `armedAt`, which is never later than `dueAt`. */
import { arm, disarm } from '../../aws/timers.ts';
import { type Hints, wakeUpFor } from '../../model/stored/messages.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import type { Row } from '../../model/stored/rows/row.ts';
import { MINUTE } from '../../model/time/duration.ts';
import { type Context, followUp, isRetry, logFault } from '../invocation/context.ts';

export async function dropWakeUp(context: Context, row: Row, at: number | undefined): Promise<void> {
  if (at !== undefined) await disarm(context, wakeUpFor(row, at)).catch((error) => logFault(context, error));
}

/** Retiring is in no hurry, and not worth a schedule. A fork that is soon to expire gets a message, though. */
function isLeftToSweeper({ retiring, forkId, dueAt = 0 }: Partial<LaneRow>, now: number): boolean {
  return retiring === true && (forkId === undefined || dueAt - now > 10 * MINUTE);
}

/**
 * A time that moves later keeps its wake-up, which re-arms itself when it comes, so a burst of changes costs
 * one timer. `consumed` is the time of the wake-up in hand, and `direct` sends the next by the short path.
 */
export async function saveTimed<T extends Row>(
  context: Context,
  previous: T | undefined,
  next: T,
  consumed?: number,
  direct?: Hints['direct'],
): Promise<T | undefined> {
  const outstanding = previous?.armedAt === consumed ? undefined : previous?.armedAt;
  const dueAt = isLeftToSweeper(next, context.clock.now()) ? undefined : next.dueAt;
  const armedAt = dueAt === undefined ? undefined : Math.min(dueAt, outstanding ?? dueAt);
  const saved = await context.store.save(previous, { ...next, armedAt });
  if (!saved) return undefined;
  const hasMoved = armedAt !== outstanding;
  if (armedAt !== undefined && (hasMoved || (next.precise && !previous?.precise)))
    await followUp(context, arm(context, { ...wakeUpFor(saved, armedAt), direct }));
  if (hasMoved) await dropWakeUp(context, saved, outstanding);
  return saved;
}

/** An earlier try at the message in hand may have saved the row and died before arming its wake-up. */
export async function rearmOnRetry(context: Context, row: Row): Promise<void> {
  if (isRetry(context) && row.armedAt !== undefined) await arm(context, wakeUpFor(row, row.armedAt));
}
