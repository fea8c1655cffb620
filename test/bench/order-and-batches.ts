/** What `ordered` and `batch` cost, and how fast they deliver. */
import { plain, priced } from './costs.ts';
import type { Figure } from './figures.ts';
import { type Rig, startRig } from './rig.ts';
import { deliver, drainRate, eventsOf, type Load, putTasks, sendEvents } from './workload.ts';

const SIZES = [10, 100, 1000];
const EVENTS = 1000;

/** Long enough that only its size closes a batch, and short enough that its timer is an SQS delay, as the default's is. */
const WAIT_MS = 5 * 60_000;

export async function order(): Promise<Figure[]> {
  await using rig = await startRig();
  return [
    priced('events for ordered tasks', await plain(rig, 'ordered', { ordered: true })),
    {
      name: 'One ordered key draining a backlog, a second',
      // Every event has the same currency, and so the same fork.
      value: await drainRate(rig, 'backlog', { ordered: true, forkIdPath: 'currency' }),
      atLeast: 30,
    },
  ];
}

async function batchedTask(rig: Rig, namespace: string, size: number): Promise<Load> {
  await putTasks(rig, namespace, 1, () => ({ batch: { size, wait: `${WAIT_MS}ms` } }));
  return { namespace, tasks: 1, events: EVENTS, deliveries: EVENTS / size };
}

export async function batches(): Promise<Figure[]> {
  await using rig = await startRig();
  const figures: Figure[] = [];
  for (const size of SIZES) {
    const load = await batchedTask(rig, `size-${size}`, size);
    await rig.ask('usage');
    await sendEvents(rig, load, eventsOf(load));
    await rig.receiver.take(EVENTS / size);
    // The timers of batches that filled up still come, and are paid for.
    await rig.ask('advanceClock', WAIT_MS);
    figures.push(priced(`events in batches of ${size}`, await rig.ask('usage'), EVENTS));
  }
  const { perSecond } = await deliver(rig, { ...(await batchedTask(rig, 'drain', 100)), batched: true });
  return [...figures, { name: 'One task draining in batches of 100, events a second', value: perSecond }];
}
