/** What the tests of outages, order and batches share. Each step fails the test if it is refused. */
import { listAll, sendAll } from '../fixtures/steps.ts';
import { type Api, eventually, expect, type OwnStack, type Receiver, sleep } from '../support/index.ts';

/** A delivery that has failed once then waits for longer than any test. */
export const SLOW_RETRIES = { retryDelay: '1h' };

/** Lets a test hold an attempt open for as long as a busy machine needs. */
export const PATIENT = { requestTimeout: '60s' };

export async function post(api: Api, path: string, body?: object): Promise<any> {
  const reply = await api.post(path, body);
  expect(reply.status, reply.text).toBe(200);
  return reply.body;
}

export async function patch(api: Api, path: string, body: object): Promise<any> {
  const reply = await api.patch(path, body);
  expect(reply.status, reply.text).toBe(200);
  return reply.body;
}

/** One request, with an event for the task `t` for each body. */
export function sendBodies(api: Api, bodies: readonly unknown[], fields: object = {}): Promise<string[]> {
  return sendAll(
    api,
    bodies.map((requestBody) => ({ eventPattern: 't', requestBody, ...fields })),
  );
}

/** The bodies of every attempt so far, in order of arrival. With `forkId`, those of that fork, or for null of none. */
export function bodiesAt({ requests }: Receiver, forkId?: string | null): any[] {
  return requests
    .filter(({ headers }) => forkId === undefined || (headers['hookwheel-fork-id'] ?? null) === forkId)
    .map(({ body }) => body);
}

export function sorted<T>(values: readonly T[]): T[] {
  return values.toSorted((a, b) => String(a).localeCompare(String(b), 'en', { numeric: true }));
}

/** A list reads every shard. Asked for at the usual pace, lists would take most of the shared stack's time. */
function deliveriesOnce(api: Api, query: string, check: (items: any[]) => void): Promise<any[]> {
  let pauseMs = 200;
  return eventually(async () => {
    await sleep((pauseMs = Math.min(2 * pauseMs, 1500)));
    const items = await listAll(api, `/deliveries?${query}`);
    check(items);
    return items;
  });
}

/** Waits until exactly this many deliveries have the status, and gives them oldest first. */
export function inStatus(api: Api, status: string, count: number): Promise<any[]> {
  return deliveriesOnce(api, `status=${status}&order=asc`, ({ length }) =>
    expect(length, status).toBe(count),
  );
}

/** Waits until the event's one delivery is as expected. */
export async function deliveryOf(api: Api, eventId: string | undefined, expected: object = {}): Promise<any> {
  const [delivery] = await deliveriesOnce(api, `eventId=${eventId}`, (items) =>
    expect(items).toMatchObject([expected]),
  );
  return delivery;
}

export const BACKING_OFF = { status: 'PENDING', attemptCount: 1 };

/** Takes an event through a task of its own, which gives work that ought to be waiting the time to show itself. */
export async function letOthersRun(api: Api): Promise<void> {
  const other = api.inNamespace(`${api.namespace}-other`);
  await other.put('/tasks/t', { eventPattern: 't', pull: true });
  await sendBodies(other, ['passing']);
  await pullSome(other);
  await other.delete('/tasks/t');
}

/** What a consumer of the task `t` gets at once, each with its parsed `body`. */
export async function pull(api: Api, options: object = {}): Promise<any[]> {
  const { items } = await post(api, '/tasks/t/pull', options);
  return items.map((item: any) => ({
    ...item,
    body: JSON.parse(Buffer.from(item.bodyBase64, 'base64').toString()),
  }));
}

export function pullSome(api: Api): Promise<any[]> {
  return eventually(async () => {
    const items = await pull(api, { wait: '20s' });
    expect(items).not.toEqual([]);
    return items;
  });
}

export function settle(api: Api, verb: 'ack' | 'nack', { id, receipt }: any): Promise<any> {
  return post(api, `/deliveries/${id}/${verb}`, { receipt });
}

/** Waits until no message is due or being handled, so that a move of the clock cuts no attempt short. */
export async function idle(stack: OwnStack): Promise<void> {
  await eventually(async () => {
    const queues = (['events', 'deliveries', 'direct'] as const).map((queue) => stack.arnOf(queue));
    const messages = (await stack.queues()).flatMap((queue) =>
      queues.includes(queue.arn) ? queue.messages : [],
    );
    const soon = stack.now() + 2000;
    expect(
      messages.filter(({ state, delayedUntil = 0 }) => state !== 'delayed' || delayedUntil < soon),
    ).toEqual([]);
  });
}
