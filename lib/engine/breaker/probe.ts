/** Sends one of the deliveries that an open breaker holds. Lanes take turns, and so do the deliveries of a line. */
import { laneId } from '../../model/stored/keys.ts';
import { type Context, startingTimeLeft } from '../invocation/context.ts';
import { type Lane, readLane } from '../lanes/lane.ts';
import { gateOf } from '../line/gate.ts';
import { type Giver, readGivers } from '../line/givers.ts';
import { moveToBack, withdraw } from '../line/offers.ts';
import { releaseSeat } from '../line/release.ts';
import { takeSeats } from '../line/take.ts';
import { useSeat } from '../line/use-seat.ts';
import { breakerLaneOf } from './state.ts';

/** True if the lane had a delivery that could start. */
async function probeFrom(context: Context, owner: Lane, { ref, offer }: Giver): Promise<boolean> {
  const lane = await readLane(context, ref);
  // Whatever lets the lane go on puts it back on the list.
  if (!lane || gateOf(lane) !== 'probe') {
    if (offer && !lane?.settings.pull) await withdraw(context, offer);
    return false;
  }
  if (laneId(breakerLaneOf(context, lane).ref) !== laneId(owner.ref)) return false;
  const taken = await takeSeats(context, { lane, arrivals: [], room: 1, isSpent: () => false });
  const [start] = taken.starts;
  const isEmpty = taken.lane && !taken.front.entries.length && !taken.front.seated && !taken.front.more;
  if (offer) await (isEmpty ? withdraw : moveToBack)(context, offer);
  if (!start || !taken.lane) return false;
  const used = await useSeat(context, taken.lane, start);
  // The line may have been let go meanwhile, and have found this seat taken.
  if (used !== 'open') await releaseSeat(context, lane, ref, start.grant.token);
  return used !== 'unused';
}

export async function probe(context: Context, owner: Lane): Promise<void> {
  const { givers } = owner.fork
    ? { givers: [{ ref: owner.ref, since: 0 }] }
    : await readGivers(context, owner.ref);
  for (const giver of givers) {
    if (startingTimeLeft(context) <= 0 || (await probeFrom(context, owner, giver))) return;
  }
}
