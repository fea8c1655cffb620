import { wakeUpFor } from '../../model/stored/messages.ts';
import { attempt } from '../deliveries/attempt.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { readEntry } from './entries.ts';
import { stillAdmits } from './gate.ts';
import type { Start } from './take.ts';

/** Attempts a delivery that has got a seat of `lane`. An attempt that is `open` keeps it for its acknowledgement. */
export async function useSeat(
  context: Context,
  lane: Lane,
  start: Start,
): Promise<'open' | 'ended' | 'unused'> {
  const ready = 'ready' in start ? start.ready : (start.read ?? (await readEntry(context, start.entry)));
  if (!ready) return 'unused';
  if ('ready' in start || stillAdmits(lane, ready.lane))
    return (await attempt(context, ready, start.grant, true)) ? 'open' : 'ended';
  const { row } = ready;
  // Its own message may be the one in hand.
  if (row.parked === undefined) await context.queues.send(wakeUpFor(row, row.dueAt ?? 0));
  return 'unused';
}
