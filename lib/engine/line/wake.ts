/** A slot's wake-up: the lane's line is looked at, in the way that the lane as it now is calls for. */
import { keys } from '../../model/stored/keys.ts';
import { AT_ONCE } from '../../model/stored/messages.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { SlotRow } from '../../model/stored/rows/slot.ts';
import { stopLooking } from '../../model/transitions/slot.ts';
import { pruneParked } from '../deliveries/prune.ts';
import { type Context, isRetry } from '../invocation/context.ts';
import { type Lane, readLane } from '../lanes/lane.ts';
import { gateOf } from './gate.ts';
import { announceWaiters } from './offers.ts';
import { changePage, slotOf } from './slot.ts';

/** True if nothing is left for a later wake-up. */
async function leaveWaiting(context: Context, lane: Lane | undefined, slot: SlotRow): Promise<boolean> {
  if (lane) await announceWaiters(context, lane);
  else if ((await pruneParked(context, { ...slot, prune: true })) !== undefined) return false;
  return changePage(context, slotOf(slot, [slot]), 0, stopLooking());
}

/** Answers the lane, and the time of the wake-up that is spent, if there may be deliveries to send. */
export async function wakeSlot(
  context: Context,
  ref: LaneRef,
  at: number,
): Promise<{ lane: Lane; wokenAt: number } | undefined> {
  const slot = await context.store.get<SlotRow>(keys.slot(ref));
  if (slot?.dueAt === undefined) return undefined;
  // An earlier try may have moved the slot's time, and died before arming it.
  const wokenAt = isRetry(context) ? slot.dueAt : at;
  if (wokenAt !== slot.dueAt && wokenAt !== AT_ONCE) return undefined;
  // After the slot, so that a change of the lane which this misses gives a notice that the slot has not had.
  const lane = await readLane(context, ref);
  if (lane && gateOf(lane) === 'send') return { lane, wokenAt };
  if (!(await leaveWaiting(context, lane, slot)))
    await context.queues.send({ type: 'slot', lane: ref, at: AT_ONCE });
  return undefined;
}
