/** Runs a lane's deliveries under its concurrency and rate limit. Each that ends goes straight on to the next. */
import { TIMEOUT_SECONDS } from '../../model/deployment/functions.ts';
import type { Hold, SlotRow } from '../../model/stored/rows/slot.ts';
import { SECOND } from '../../model/time/duration.ts';
import { attempt } from '../deliveries/attempt.ts';
import { readyDelivery, type Ready } from '../deliveries/ready.ts';
import { type Context, isRetry } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { type Start, exchangeSlots } from './take.ts';

/** Slots beyond these, and work after this time, are handed to another invocation by a wake-up. */
const ATTEMPTS_AT_ONCE = 10;
const STARTING_MS = 20 * SECOND;

/** True if the slot is to be kept. */
async function startAttempt(context: Context, lane: Lane, start: Start): Promise<boolean> {
  const ready =
    'ready' in start ? start.ready : await readyDelivery(context, lane.ref, start.grant.deliveryId);
  const open = ready !== undefined && (await attempt(context, ready, start.grant, true));
  if ('entry' in start) await context.store.delete(start.entry);
  return open;
}

/** `wokenAt` is the time of the slot's wake-up, if that is what is in hand. */
export async function workLine(
  context: Context,
  first: Lane,
  arrived: readonly Ready[],
  wokenAt?: number,
): Promise<void> {
  const running = new Set<Promise<void>>();
  const released: Hold[] = [];
  const faults: unknown[] = [];
  let [lane, arrivals, known] = [first, arrived, undefined as SlotRow | undefined];
  let look = isRetry(context) || wokenAt !== undefined;
  let consumes = (dueAt: number): boolean => isRetry(context) || dueAt === wokenAt;

  const begin = (start: Start): void => {
    const attempted: Promise<void> = startAttempt(context, lane, start)
      .then((open) => {
        if (!open) released.push(start.grant);
      })
      // After a fault nobody knows whether the request is out, so its hold is left to expire.
      .catch((error: unknown) => void faults.push(error))
      .finally(() => running.delete(attempted));
    running.add(attempted);
  };

  try {
    for (;;) {
      const starting = context.timeLeft() > TIMEOUT_SECONDS.delivery * SECOND - STARTING_MS;
      const room = starting ? ATTEMPTS_AT_ONCE - running.size : 0;
      const exchange = await exchangeSlots(context, {
        lane,
        arrivals,
        released: released.splice(0),
        room,
        known,
        look,
        consumes,
      });
      [lane, arrivals, known, look, consumes] = [
        exchange.lane,
        [],
        exchange.slot,
        exchange.again,
        () => false,
      ];
      exchange.starts.forEach(begin);
      while (!look && !released.length && running.size) await Promise.race(running);
      if (!look && !released.length) break;
    }
  } finally {
    await Promise.all(running);
  }
  // The lane's next holder must find its run of failures up to date.
  await context.tally.flush(lane.ref);
  if (faults.length) throw faults[0];
}
