/** What other kinds of work cost. */
import { createRequire } from 'node:module';
import { sign } from '@octokit/webhooks-methods';
import pLimit from 'p-limit';
import { synthesize } from '../../lib/local/template/synthesize.ts';
import { type Figure, total } from './figures.ts';
import { billOf, idleBillOf } from './prices.ts';
import { type Rig, startRig } from './rig.ts';
import type { Usage } from './usage.ts';
import {
  deliver,
  eventsOf,
  noiseBody,
  orderBody,
  pathOf,
  putTasks,
  range,
  sendEvents,
  STANDARD,
} from './workload.ts';

const COUNT = 300;
const { tasks, senders } = STANDARD;

export function priced(name: string, usage: Usage, count = COUNT): Figure {
  const figure = total(`USD for a million ${name}`, billOf(usage), 1e6 / count);
  return { ...figure, parts: { ...figure.parts, 'write units each': usage.writeUnits / count } };
}

export async function plain(rig: Rig, namespace: string, fields: object, body = orderBody): Promise<Usage> {
  await putTasks(rig, namespace, tasks, () => fields);
  return (await deliver(rig, { namespace, tasks, events: COUNT, body })).usage;
}

/** Ten events for each window. */
async function debounced(rig: Rig): Promise<Usage> {
  const load = { namespace: 'debounced', tasks: COUNT / 10, events: COUNT };
  await putTasks(rig, load.namespace, load.tasks, () => ({ eventDelayValue: 5, eventDelayDebounce: true }));
  await rig.ask('usage');
  await sendEvents(rig, load, eventsOf(load));
  await rig.ask('settle');
  await rig.ask('advanceClock', 6 * 60_000);
  await rig.receiver.take(load.tasks);
  return rig.ask('usage');
}

/** From the PUT to the delivery, through Scheduler and then an SQS delay. */
async function longTimers(rig: Rig): Promise<Usage> {
  await pLimit(senders).map(range(COUNT), (n) =>
    rig.call('PUT', pathOf('long', `/tasks/t${n}`), {
      delay: '2d',
      requestUrl: rig.receiver.url,
      requestBody: orderBody(n),
    }),
  );
  await rig.ask('advanceClock', 2 * 86_400_000 - 4 * 60_000);
  await rig.ask('settle');
  await rig.ask('advanceClock', 5 * 60_000);
  await rig.receiver.take(COUNT);
  return rig.ask('usage');
}

async function gitHub(rig: Rig): Promise<Usage> {
  const distance = (example: object) => Math.abs(JSON.stringify(example).length - 25_000);
  const [payload] = createRequire(import.meta.url)('@octokit/webhooks-examples')
    .flatMap(({ examples }: any) => examples)
    .sort((a: object, b: object) => distance(a) - distance(b));
  await rig.call('PUT', pathOf('github', '/sources/github'), { provider: 'github', secret: 'bench' });
  await putTasks(rig, 'github', 1, () => ({ eventPattern: null, source: 'github', concurrency: true }));
  await rig.ask('usage');
  await pLimit(senders).map(range(COUNT), async (number) => {
    const body = JSON.stringify({ ...payload, number });
    await rig.call('POST', '/v1/in/github/github', body, {
      'x-github-event': 'pull_request',
      'x-github-delivery': crypto.randomUUID(),
      'x-hub-signature-256': await sign('bench', body),
    });
  });
  await rig.receiver.take(COUNT);
  return rig.ask('usage');
}

export async function costs(): Promise<Figure[]> {
  await using rig = await startRig();
  await rig.ask('sweep');
  const { template } = await synthesize({ allowPrivateUrls: true }, rig.folder);
  return [
    total(
      'USD a month for an idle stack',
      idleBillOf(Object.values(template.Resources), await rig.ask('usage')),
      1,
      8,
    ),
    priced('events for default tasks, under a backlog', await plain(rig, 'exclusive', {})),
    priced('incompressible events', await plain(rig, 'noise', { concurrency: true }, noiseBody)),
    priced('25 KB GitHub webhooks', await gitHub(rig)),
    priced('debounced events', await debounced(rig)),
    { ...priced('long timers', await longTimers(rig)), atMost: 13 },
  ];
}
