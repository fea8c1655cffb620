import { prepareBaseline } from './baseline.ts';
import { type Figure, median, total } from './figures.ts';
import { billOf } from './prices.ts';
import { type Rig, startRig } from './rig.ts';
import type { Usage } from './usage.ts';
import { deliver, type Load, putTasks, range, STANDARD } from './workload.ts';

const ROUNDS = 3;
const WARM_UP_EVENTS = 1000;
const { events, tasks } = STANDARD;

async function prepared(rig: Rig, namespace: string, size = 1): Promise<Load> {
  await putTasks(rig, namespace, tasks * size, () => ({ concurrency: true }));
  return { namespace, events: events * size, tasks: tasks * size };
}

function fullness({ functions }: Usage): Record<string, number> {
  const queued = functions.filter(({ name }) => name === 'trigger' || name === 'delivery');
  return Object.fromEntries(
    queued.map(({ name, messages, invocations }) => [`${name} batch`, messages / invocations]),
  );
}

/** The three take turns, so that a slow spell of the machine falls on all of them. */
export async function throughput(): Promise<Figure[]> {
  await using rig = await startRig();
  const [load, runBaseline] = await Promise.all([prepared(rig, 'bench'), prepareBaseline(rig)]);
  await runBaseline(WARM_UP_EVENTS);
  await deliver(rig, { ...load, events: WARM_UP_EVENTS });
  const rounds = [];
  for (const _ of range(ROUNDS)) {
    const baseline = await runBaseline(events);
    rounds.push({
      baseline,
      single: await deliver(rig, load),
      batched: await deliver(rig, { ...load, batched: true }),
    });
  }
  const oneTask = await deliver(rig, { ...load, tasks: 1, events: events / 2 });

  const baseline = median(rounds.map((round) => round.baseline));
  const single = median(rounds.map((round) => round.single.perSecond));
  const batched = median(rounds.map((round) => round.batched.perSecond));
  const { usage, ...rest } = rounds.find((round) => round.single.perSecond === single)!.single;
  const perMillion = 1e6 / events;
  return [
    {
      name: 'Deliveries a second, against the baseline',
      value: single / baseline,
      atLeast: 0.9,
      parts: { ...rest, baseline },
    },
    {
      name: 'The same with batch events',
      value: batched / baseline,
      atLeast: 1.3,
      parts: { perSecond: batched },
    },
    {
      name: 'DynamoDB requests for each event',
      value: usage.dynamoRequests / events,
      atMost: 5.5,
      parts: fullness(usage),
    },
    {
      name: 'The same when all go to one task',
      value: oneTask.usage.dynamoRequests / (events / 2),
      atMost: 4.5,
    },
    { name: 'Write units for each event', value: usage.writeUnits / events },
    { name: 'Read units for each event', value: usage.readUnits / events },
    { name: 'SQS requests for each event', value: usage.sqsRequests / events },
    total('USD for a million under a backlog', billOf(usage), perMillion, 6.5),
    total('The same with batch events, USD', billOf(rounds[0]!.batched.usage), perMillion),
  ];
}

/** A quarter of the standard workload and then ten times that, beside as many pending timers as there are tasks. */
export async function growth(): Promise<Figure[]> {
  await using rig = await startRig();
  const msEach = async (namespace: string, size: number, runs: number): Promise<number> => {
    const load = await prepared(rig, namespace, size);
    await putTasks(
      rig,
      namespace,
      load.tasks,
      (n) => ({ eventPattern: null, delay: n % 2 ? '14m' : '3d' }),
      'timer',
    );
    const times = [];
    for (const _ of range(runs))
      times.push(1000 / (await deliver(rig, { ...load, events: load.events / 4 })).perSecond);
    return times.at(-1)!;
  };
  // The first four small runs are the warm-up.
  const [smallMs, largeMs] = [await msEach('small', 1, 5), await msEach('large', 10, 1)];
  return [
    {
      name: 'Time for each event at ten times the load',
      value: largeMs / smallMs,
      atMost: 1.3,
      parts: { smallMs, largeMs },
    },
  ];
}
