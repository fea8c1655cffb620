/** Tasks and events, as the benchmark sends them. */
import { hash } from 'node:crypto';
import pLimit from 'p-limit';
import { now, type Rig } from './rig.ts';

export const STANDARD = { events: 2000, tasks: 100, senders: 32, bodyBytes: 900 };

const WORDS =
  'blue cotton shirt large wool socks leather belt green linen scarf small canvas bag steel mug'.split(' ');

export const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** An order, with ids that differ and field names that repeat. It compresses about as real JSON does. */
export function orderBody(seed: number): object {
  const hex = (salt: number, length: number) => hash('sha512', `${seed} ${salt}`, 'hex').slice(0, length);
  const number = (salt: number, below: number) => parseInt(hex(salt, 8), 16) % below;
  const words = (salt: number, count: number) =>
    range(count)
      .map((n) => WORDS[number(salt + n, 16)])
      .join(' ');
  const order = {
    id: `ord_${hex(0, 24)}`,
    createdAt: new Date(1.8e12 + number(1, 1e9)).toISOString(),
    currency: 'EUR',
    customer: { id: `cus_${hex(2, 24)}`, email: `${hex(3, 10)}@example.com`, locale: 'en-GB' },
    payment: { id: `pay_${hex(4, 24)}`, method: 'card', status: 'captured', amount: number(5, 1e5) },
    shipping: { carrier: 'post', tracking: hex(6, 20), postcode: String(number(7, 1e5)), country: 'DE' },
    lines: range(4).map((n) => ({
      id: `lin_${hex(10 + n, 16)}`,
      title: words(20 + 4 * n, 3),
      quantity: 1 + number(40 + n, 5),
      unitPrice: number(50 + n, 1e4),
    })),
    note: '',
  };
  return { ...order, note: words(60, 60).slice(0, STANDARD.bodyBytes - JSON.stringify(order).length) };
}

/** The same size, and as good as incompressible. */
export function noiseBody(seed: number): object {
  const noise = range(12)
    .map((n) => hash('sha512', `${seed} ${n}`, 'base64url'))
    .join('');
  return { noise: noise.slice(0, STANDARD.bodyBytes - '{"noise":""}'.length) };
}

export const pathOf = (namespace: string, rest: string): string => `/v1/namespaces/${namespace}${rest}`;

function inHundreds<T>(items: readonly T[]): T[][] {
  return range(Math.ceil(items.length / 100)).map((page) => items.slice(page * 100, page * 100 + 100));
}

/** Task `n` takes the events named `e{n}`, unless `fields` says otherwise. */
export async function putTasks(
  rig: Rig,
  namespace: string,
  count: number,
  fields: (n: number) => object,
  prefix = 't',
) {
  const operations = range(count).map((n) => ({
    op: 'put',
    id: prefix + n,
    task: { eventPattern: `e${n}`, requestUrl: `${rig.receiver.url}/${n}`, ...fields(n) },
  }));
  for (const page of inHundreds(operations))
    await rig.call('POST', pathOf(namespace, '/batch/tasks'), { operations: page });
}

export interface Load {
  readonly namespace: string;
  readonly events: number;
  readonly tasks: number;
  /** How many requests the receiver gets, if not one for each event. */
  readonly deliveries?: number;
  /** The events are sent 100 to a request. */
  readonly batched?: boolean;
  readonly body?: (seed: number) => object;
}

export function eventsOf({ events, tasks, body = orderBody }: Load): object[] {
  return range(events).map((n) => ({ eventPattern: `e${n % tasks}`, requestBody: body(n) }));
}

export async function sendEvents(
  rig: Rig,
  { namespace, batched }: Load,
  events: readonly object[],
): Promise<void> {
  const bodies = batched ? inHundreds(events).map((page) => ({ events: page })) : events;
  const path = pathOf(namespace, batched ? '/batch/events' : '/events');
  await pLimit(STANDARD.senders).map(bodies, (body) => rig.call('POST', path, body));
}

/** From the first event sent until the last delivery has been recorded. */
export async function deliver(rig: Rig, load: Load) {
  const events = eventsOf(load);
  await rig.ask('usage');
  const start = now();
  await sendEvents(rig, load, events);
  await rig.receiver.take(load.deliveries ?? load.events);
  await rig.ask('settle');
  const perSecond = (1000 * load.events) / (now() - start);
  return { perSecond, usage: await rig.ask('usage') };
}

/** Deliveries a second, for 300 events of one task that have waited behind a held request. */
export async function drainRate(rig: Rig, namespace: string, fields: object): Promise<number> {
  const load = { namespace, tasks: 1, events: 300 };
  await putTasks(rig, namespace, 1, () => ({ requestTimeout: '60s', ...fields }));
  const release = rig.receiver.hold();
  await sendEvents(rig, load, eventsOf(load));
  // The batch that holds the slot stays in hand.
  await rig.ask('settle', 10);
  const start = now();
  release();
  const ms = (await rig.receiver.take(load.events)).at(-1)!.time - start;
  return (1000 * (load.events - 1)) / ms;
}
