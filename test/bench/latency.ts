import { setTimeout as sleep } from 'node:timers/promises';
import { type Figure, percentile, total } from './figures.ts';
import { billOf } from './prices.ts';
import { now, type Rig, startRig } from './rig.ts';
import { deliver, drainRate, eventsOf, pathOf, putTasks, STANDARD } from './workload.ts';

const { tasks } = STANDARD;

/** Events go out on the clock, whether or not earlier ones have been answered. */
async function steadyEvents(rig: Rig): Promise<Figure[]> {
  const load = { namespace: 'steady', tasks, events: 300 };
  await putTasks(rig, load.namespace, tasks, () => ({ concurrency: true }));
  await deliver(rig, { ...load, events: 500 });
  const sentAt = new Map<string | undefined, number>();
  await Promise.all(
    eventsOf(load).map(async (event, n) => {
      await sleep(n * 50);
      const start = now();
      sentAt.set((await rig.call('POST', pathOf(load.namespace, '/events'), event)).id, start);
    }),
  );
  const times = (await rig.receiver.take(load.events)).map(
    ({ eventId, time }) => time - sentAt.get(eventId)!,
  );
  return [
    { name: 'Event to receiver at 20 a second, p50 ms', value: percentile(times, 50), atMost: 40 },
    { name: 'The same, p99 ms', value: percentile(times, 99), atMost: 150 },
    total(
      'USD for a million at that pace, in batches of one',
      billOf(await rig.ask('usage')),
      1e6 / load.events,
    ),
  ];
}

async function timers(rig: Rig): Promise<Figure[]> {
  const first = Date.now() + 6000;
  const dueAt = (n: number): number => first + n * 20;
  await putTasks(rig, 'timers', 1000, (n) => ({
    eventPattern: null,
    scheduledDate: new Date(dueAt(n)).toISOString(),
  }));
  const overranMs = Math.max(0, Date.now() - first);
  const lateness = (await rig.receiver.take(1000)).map(
    ({ path, time }) => time - dueAt(Number(path.slice(1))),
  );
  const parts = {
    p50: percentile(lateness, 50),
    max: percentile(lateness, 100),
    ...(overranMs && { overranMs }),
  };
  return [
    {
      name: 'Of 1,000 timers over 20 s, fired early',
      value: lateness.filter((ms) => ms < 0).length,
      atMost: 0,
    },
    { name: 'Their lateness, p99 ms', value: percentile(lateness, 99), atMost: 1200, parts },
  ];
}

async function backlog(rig: Rig): Promise<Figure> {
  const value = await drainRate(rig, 'backlog', {});
  return { name: 'One exclusive task draining a backlog, a second', value, atLeast: 30 };
}

export async function latency(): Promise<Figure[]> {
  await using rig = await startRig();
  return [...(await steadyEvents(rig)), ...(await timers(rig)), await backlog(rig)];
}
