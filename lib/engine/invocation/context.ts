import { Queues } from '../../aws/queues.ts';
import type { Runtime } from '../../aws/runtime.ts';
import { Store } from '../../aws/store.ts';
import { messageOf } from '../../model/contract/errors.ts';
import { TIMEOUT_SECONDS } from '../../model/deployment/functions.ts';
import { LOG_MESSAGE, type LogIds } from '../../model/deployment/telemetry.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { SECOND } from '../../model/time/duration.ts';
import { Meter } from './meter.ts';
import { Tally } from './tally.ts';

/** Stores a new delivery. Undefined if it was there already. */
export type MakeDelivery = (row: DeliveryRow) => Promise<DeliveryRow | undefined>;

/** What one invocation works with. */
export interface Context extends Runtime {
  readonly store: Store;
  readonly queues: Queues;
  readonly meter: Meter;
  readonly tally: Tally;
  readonly timeLeft: () => number;
  /** How often the message in hand has been received, or 0 where the work did not come from a queue. */
  readonly receives: number;
  /**
   * Set on the short path, where it takes a new delivery in place of the deliveries queue. It resolves as soon as it
   * has called `make` to store the delivery, with what that answers, or else with undefined.
   */
  readonly carry?: (row: DeliveryRow, make: MakeDelivery) => Promise<boolean | undefined>;
}

export interface Deadline {
  getRemainingTimeInMillis(): number;
}

/** Runs an invocation's work, and then writes out its counters and metrics. */
export async function withContext<T>(
  runtime: Runtime,
  deadline: Deadline,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  const store = new Store(runtime);
  const context: Context = {
    ...runtime,
    store,
    queues: new Queues(runtime),
    meter: new Meter(runtime),
    tally: new Tally(runtime, store, (error, ids) => logFault(runtime, error, ids)),
    timeLeft: () => deadline.getRemainingTimeInMillis(),
    receives: 0,
  };
  try {
    return await work(context);
  } finally {
    await context.tally.flushAll();
    context.meter.publish();
  }
}

/** The rest of the delivery function's time is for the attempts that are under way. */
const STARTING_MS = 20 * SECOND;

/** For how long an invocation of the delivery function may still take on more attempts. */
export function startingTimeLeft({ timeLeft }: Context): number {
  return timeLeft() - (TIMEOUT_SECONDS.delivery * SECOND - STARTING_MS);
}

/** An earlier try at this message may have stopped between a write and what follows from it. */
export function isRetry({ receives }: Context): boolean {
  return receives > 1;
}

export function logFault({ log }: Runtime, error: unknown, ids: Partial<LogIds> = {}): void {
  log.error(LOG_MESSAGE.fault, {
    ...ids,
    error: (error instanceof Error && error.stack) || messageOf(error),
  });
}

/**
 * For a step after a durable write, which the sweeper makes up for if it fails. A message is worth trying
 * again, but a caller of the API must not be told that a change failed when it has been made.
 */
export async function followUp(context: Context, step: Promise<unknown>): Promise<void> {
  try {
    await step;
  } catch (error) {
    if (context.receives) throw error;
    logFault(context, error);
  }
}
