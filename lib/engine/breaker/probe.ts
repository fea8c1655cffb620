/** Sends one of the deliveries that an open breaker holds. Lanes take turns, and so do the deliveries of a line. */
import { laneId } from '../../model/stored/keys.ts';
import { type Context, startingTimeLeft } from '../invocation/context.ts';
import { type Lane, readLane } from '../lanes/lane.ts';
import { gateOf } from '../line/gate.ts';
import { type Giver, giverOf, moveToBack, readOffers, withdraw } from '../line/offers.ts';
import { releaseSeat } from '../line/release.ts';
import { takeSeats } from '../line/take.ts';
import { useSeat } from '../line/use-seat.ts';
import { breakerLaneOf } from './state.ts';

type Turn = 'sent' | 'withdrawn' | 'passed';

async function probeFrom(context: Context, owner: Lane, { ref, offer }: Giver): Promise<Turn> {
  const lane = await readLane(context, ref);
  if (!lane || gateOf(lane) !== 'probe' || laneId(breakerLaneOf(context, lane).ref) !== laneId(owner.ref)) {
    if (!offer || lane?.settings.pull) return 'passed';
    // Whatever makes the lane wait for these probes puts it back on the list.
    await withdraw(context, offer);
    return 'withdrawn';
  }
  const taken = await takeSeats(context, { lane, arrivals: [], room: 1, isSpent: () => false });
  const [start] = taken.starts;
  const isEmpty = taken.lane && !taken.front.entries.length && !taken.front.seated && !taken.front.more;
  if (offer) await (isEmpty ? withdraw : moveToBack)(context, offer);
  if (!start || !taken.lane) return offer && isEmpty ? 'withdrawn' : 'passed';
  const used = await useSeat(context, taken.lane, start);
  // The line may have been let go meanwhile, and have found this seat taken.
  if (used !== 'open') await releaseSeat(context, lane, ref, start.grant.token);
  return used === 'unused' ? 'passed' : 'sent';
}

/** `number` counts the probes since the breaker opened, from 1. */
export async function probe(context: Context, owner: Lane, number: number): Promise<void> {
  const own: Giver = { ref: owner.ref, since: 0 };
  for (let unseen = true; unseen;) {
    const { offers, complete } = owner.fork
      ? { offers: [], complete: true }
      : await readOffers(context, owner.ref);
    const forks = offers.map(giverOf);
    unseen = false;
    // The lane's own line has no offer that could move to the back, so it goes first every other time.
    for (const giver of number % 2 ? [own, ...forks] : [...forks, own]) {
      if (startingTimeLeft(context) <= 0) return;
      const turn = await probeFrom(context, owner, giver);
      if (turn === 'sent') return;
      // The list can be long with forks that waited in an earlier outage.
      unseen ||= !complete && turn === 'withdrawn';
    }
  }
}
