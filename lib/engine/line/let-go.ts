/**
 * Empties the line of a lane that has no limits, as after a resume. Each delivery gets a message of its own again, and
 * so goes the way of a new one. Taking seats for them instead would have every worker compete for one slot.
 */
import { needsSlot } from '../../model/contract/definition.ts';
import { keys } from '../../model/stored/keys.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { EntryRow, SlotRow } from '../../model/stored/rows/slot.ts';
import { unpark } from '../../model/transitions/delivery.ts';
import { stopLooking } from '../../model/transitions/slot.ts';
import { type Context, startingTimeLeft } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import type { Lane } from '../lanes/lane.ts';
import { readEntry, readFront } from './entries.ts';
import { gateOf } from './gate.ts';
import { changePage, slotOf } from './slot.ts';

const PAGE = 100;

export function hasNoLimits(lane: Lane): boolean {
  return gateOf(lane) === 'send' && !needsSlot(lane.settings);
}

/** False if the lane holds its deliveries back again. */
async function letOneGo(context: Context, entry: EntryRow): Promise<boolean> {
  const ready = await readEntry(context, entry);
  if (!ready) return true;
  if (!hasNoLimits(ready.lane)) return false;
  // Also for one that is only being parked, which this write refuses.
  const saved = await context.store.save(ready.row, unpark(ready.row));
  if (saved) {
    await context.queues.send(wakeUpFor(saved, saved.dueAt ?? 0));
    await context.store.delete(entry);
  }
  return true;
}

/** `wokenAt` is the time of the slot's wake-up, which is given back if there is more to do. */
export async function letLineGo(context: Context, { ref }: Lane, wokenAt: number): Promise<void> {
  do {
    const slot = await context.store.get<SlotRow>(keys.slot(ref));
    if (slot?.dueAt === undefined) return;
    const { entries } = await readFront(context, ref, PAGE);
    if (!entries.length && (await changePage(context, slotOf(ref, [slot]), 0, stopLooking()))) return;
    if ((await inParallel(entries, (entry) => letOneGo(context, entry))).includes(false)) break;
  } while (startingTimeLeft(context) > 0);
  await context.queues.send({ type: 'slot', lane: ref, at: wokenAt });
}
