import { AT_ONCE } from '../../model/stored/messages.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { offerLane } from './offers.ts';
import { freeSeat } from './slot.ts';

/** Gives up a seat, for one who does not go on to the next waiting delivery. */
export async function releaseSeat(
  context: Context,
  lane: Lane | undefined,
  ref: LaneRef,
  token: string,
): Promise<void> {
  if (!(await freeSeat(context, ref, token))) return;
  // At once, since a consumer's next pull follows its acknowledgement.
  if (lane?.settings.pull) await offerLane(context, ref);
  else await context.queues.send({ type: 'slot', lane: ref, at: AT_ONCE });
}
