import { setTimeout as sleep } from 'node:timers/promises';
import { type Figure, percentile, total } from './figures.ts';
import { billOf } from './prices.ts';
import { now, type Rig, startRig } from './rig.ts';
import type { Usage } from './usage.ts';
import { deliver, drainRate, eventsOf, pathOf, putTasks, STANDARD } from './workload.ts';

const { tasks } = STANDARD;
const STEADY_EVENTS = 300;

/** Events go out on the clock, whether or not earlier ones have been answered. */
async function steadily(
  rig: Rig,
  namespace: string,
  fields: object,
): Promise<{ times: number[]; usage: Usage }> {
  const load = { namespace, tasks, events: STEADY_EVENTS };
  await putTasks(rig, namespace, tasks, () => fields);
  await deliver(rig, { ...load, events: 500 });
  // The warm-up's burst has left wake-ups behind.
  await rig.ask('advanceClock', 30_000);
  await rig.ask('usage');
  const sentAt = new Map<string | undefined, number>();
  await Promise.all(
    eventsOf(load).map(async (event, n) => {
      await sleep(n * 50);
      const start = now();
      sentAt.set((await rig.call('POST', pathOf(namespace, '/events'), event)).id, start);
    }),
  );
  const times = (await rig.receiver.take(load.events)).map(
    ({ eventId, time }) => time - sentAt.get(eventId)!,
  );
  return { times, usage: await rig.ask('usage') };
}

function costOf(tasks: string, usage: Usage, atMost: { usd?: number; writeUnits?: number } = {}): Figure[] {
  const each = (count: number) => count / STEADY_EVENTS;
  const parts = {
    'read units': each(usage.readUnits),
    'DynamoDB requests': each(usage.dynamoRequests),
    'SQS requests': each(usage.sqsRequests),
    'log bytes': each(usage.logBytes),
  };
  return [
    total(`USD for a million at 20 a second, ${tasks}`, billOf(usage), each(1e6), atMost.usd),
    { name: 'Write units for each', value: each(usage.writeUnits), atMost: atMost.writeUnits, parts },
  ];
}

export async function steady(): Promise<Figure[]> {
  await using rig = await startRig();
  const concurrent = await steadily(rig, 'steady', { concurrency: true });
  const { times, usage } = await steadily(rig, 'default', {});
  // A deadline keeps a task off the short path, and changes nothing else.
  const long = await steadily(rig, 'long-way', { noAfter: '2999-01-01T00:00:00Z' });
  const parts = (rank: number) => ({ 'with concurrency: true': percentile(concurrent.times, rank) });
  return [
    ...costOf('default tasks', usage, { usd: 10, writeUnits: 7 }),
    ...costOf('concurrency: true', concurrent.usage, { usd: 8.5, writeUnits: 5 }),
    ...costOf('default tasks, the long way', long.usage),
    {
      name: 'Event to receiver at that pace, p50 ms',
      value: percentile(times, 50),
      atMost: 12,
      parts: parts(50),
    },
    { name: 'The same, p99 ms', value: percentile(times, 99), atMost: 30, parts: parts(99) },
  ];
}

async function timers(rig: Rig, precise: boolean): Promise<Figure[]> {
  const kind = precise ? 'precise' : 'ordinary';
  const first = Date.now() + 10_000;
  const dueAt = (n: number): number => first + n * 20;
  await putTasks(rig, kind, 1000, (n) => ({
    eventPattern: null,
    scheduledDate: new Date(dueAt(n)).toISOString(),
    precise,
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
      name: `Of 1,000 ${kind} timers over 20 s, fired early`,
      value: lateness.filter((ms) => ms < 0).length,
      atMost: 0,
    },
    { name: 'Their lateness, p99 ms', value: percentile(lateness, 99), atMost: precise ? 100 : 1200, parts },
  ];
}

async function backlog(rig: Rig): Promise<Figure> {
  const value = await drainRate(rig, 'backlog', {});
  return { name: 'One exclusive task draining a backlog, a second', value, atLeast: 30 };
}

export async function latency(): Promise<Figure[]> {
  await using rig = await startRig();
  return [...(await timers(rig, false)), ...(await timers(rig, true)), await backlog(rig)];
}
