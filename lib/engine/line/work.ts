/** Sends a lane's deliveries under its concurrency and rate limit. Each that ends goes straight on to the next. */
import { type Ready, storedRows } from '../deliveries/ready.ts';
import { type Context, isRetry, startingTimeLeft } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { joinLine } from './park.ts';
import { freeSeat, noteWaiters } from './slot.ts';
import { type Start, takeSeats } from './take.ts';
import { useSeat } from './use-seat.ts';

/** Seats beyond these are handed to another invocation by a wake-up. */
const ATTEMPTS_AT_ONCE = 10;

/** True if it has freed a seat that others may be waiting for. */
async function useAndFree(context: Context, lane: Lane, start: Start): Promise<boolean> {
  return (await useSeat(context, lane, start)) !== 'open' && freeSeat(context, lane.ref, start.grant.token);
}

/** `wokenAt` is the time of the slot's wake-up, if that is what is in hand. */
export async function workLine(
  context: Context,
  lane: Lane,
  arrived: readonly Ready[],
  wokenAt?: number,
): Promise<void> {
  const { ref } = lane;
  const running = new Set<Promise<void>>();
  const faults: unknown[] = [];
  let stale = false;
  let arrivals = arrived;
  let worthLooking = true;
  let isSpent = (dueAt: number): boolean => isRetry(context) || dueAt === wokenAt;

  const begin = (start: Start, from: Lane): void => {
    const attempted: Promise<void> = useAndFree(context, from, start)
      .then((freed) => void (worthLooking ||= freed))
      // After a fault nobody knows whether the request is out, so its hold is left to expire.
      .catch((error: unknown) => void faults.push(error))
      .finally(() => running.delete(attempted));
    running.add(attempted);
  };

  /** False once the lane is gone, its gate has changed, or others crowd its line. The slot's wake-up then sees to the line. */
  const look = async (): Promise<boolean> => {
    worthLooking = false;
    const room = startingTimeLeft(context) > 0 ? ATTEMPTS_AT_ONCE - running.size : 0;
    const taken = await takeSeats(context, { lane, stale, arrivals, room, isSpent });
    stale = true;
    isSpent = () => false;
    for (const start of taken.starts) begin(start, taken.lane ?? lane);
    arrivals = arrivals.filter(({ row }) => !taken.starts.some(({ grant }) => grant.deliveryId === row.sk));
    worthLooking ||= taken.outrun || arrivals.length > 0;
    if (arrivals.length && !taken.outrun) {
      const rows = await storedRows(arrivals);
      arrivals = [];
      if (rows.length) await joinLine(context, lane, rows, () => noteWaiters(context, ref, taken.nextChance));
    }
    return taken.lane !== undefined;
  };

  try {
    while (worthLooking && (await look())) {
      while (!worthLooking && running.size) await Promise.race(running);
    }
  } finally {
    await Promise.all(running);
  }
  // The lane's next holder must find its run of failures up to date.
  await context.tally.flush(ref);
  if (faults.length) throw faults[0];
}
