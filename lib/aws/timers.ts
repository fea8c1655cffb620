/** Wake-ups: an SQS delay for up to 15 minutes, and before that a Scheduler schedule. */
import type { MetricName } from '../model/deployment/telemetry.ts';
import { digest } from '../model/stored/ids.ts';
import { encodeMessage, queueOf, type WakeUp } from '../model/stored/messages.ts';
import { MINUTE, SECOND } from '../model/time/duration.ts';
import { sleepUntil } from './clock.ts';
import { queueArn } from './queue-addresses.ts';
import type { Queues } from './queues.ts';
import type { Runtime } from './runtime.ts';

const MAX_DELAY_MS = 15 * MINUTE;

/** Scheduler is exact only to a minute, so it fires this early and an SQS delay covers the rest. */
const SCHEDULER_LEAD_MS = 5 * MINUTE;

/** What a precise wake-up allows for its way from the end of its delay into a function. */
const TRANSIT_MS = 300;

/**
 * SQS delays are whole seconds. A wake-up may come this much early and be slept out, so that one which is
 * due in 20 ms is not a second late. A slot's is never late, since that would slow a rate limit's pace.
 */
function earlyMs({ type, precise }: WakeUp): number {
  if (precise) return SECOND + TRANSIT_MS;
  return type === 'slot' ? SECOND : 300;
}

interface Sender extends Runtime {
  readonly queues: Queues;
  readonly meter: { count(name: MetricName): void };
}

/** Without the hints, which may have changed by the time that the schedule is to be deleted. */
function scheduleName(wakeUp: WakeUp): string {
  return digest(32, encodeMessage({ ...wakeUp, precise: undefined, direct: undefined }));
}

export async function arm(sender: Sender, wakeUp: WakeUp): Promise<void> {
  const wait = wakeUp.at - sender.clock.now();
  if (wait <= MAX_DELAY_MS)
    return sender.queues.send(wakeUp, Math.max(0, Math.ceil((wait - earlyMs(wakeUp)) / SECOND)));
  const scheduler = await sender.clients.scheduler();
  const schedule = {
    name: scheduleName(wakeUp),
    at: wakeUp.at - SCHEDULER_LEAD_MS,
    queueArn: queueArn(sender.config, queueOf(wakeUp)),
    body: encodeMessage(wakeUp),
  };
  await scheduler.create(sender.config, schedule).catch((error: unknown) => {
    // The sweeper fires the timer all the same, a little late, so nothing else would show this.
    sender.meter.count('SchedulesRefused');
    throw error;
  });
}

/** Only tidies: a wake-up that still comes is dropped on reading its row. */
export async function disarm(sender: Sender, wakeUp: WakeUp): Promise<void> {
  if (wakeUp.at - sender.clock.now() <= MAX_DELAY_MS) return;
  await (await sender.clients.scheduler()).delete(sender.config, scheduleName(wakeUp));
}

/** Sleeps through the last moment of a wake-up's wait. One that is earlier still is for its row to judge. */
export async function sleepOut({ clock }: Runtime, wakeUp: WakeUp): Promise<void> {
  if (wakeUp.at - clock.now() <= earlyMs(wakeUp)) await sleepUntil(clock, wakeUp.at);
}
