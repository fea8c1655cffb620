import { randomBytes } from 'node:crypto';
import {
  isSignedBy,
  listed,
  putTask,
  QUICK_RETRIES,
  range,
  reads,
  send,
  sendAll,
} from '../fixtures/steps.ts';
import { type Api, describe, eventually, expect, test } from '../support/index.ts';

const putPullTask = (api: Api, fields = {}) =>
  api.put('/tasks/q', { eventPattern: 'q', pull: true, ...QUICK_RETRIES, ...fields });

async function pull(api: Api, options = {}): Promise<any[]> {
  const reply = await api.post('/tasks/q/pull', { wait: '20s', ...options });
  expect(reply.status, reply.text).toBe(200);
  return reply.body.items;
}

const settle = (api: Api, verb: string, { id, receipt }: any) =>
  api.post(`/deliveries/${id}/${verb}`, { receipt });

describe.concurrent('a pull task', () => {
  test('answers a waiting pull with a signed delivery, which one ack ends', async ({ api }) => {
    await putPullTask(api);
    const waiting = pull(api);

    await send(api, 'q', { requestBody: { n: 1 } });

    const [item] = await waiting;
    const bytes = Buffer.from(item.bodyBase64, 'base64');
    expect([item.method, bytes.toString()]).toEqual(['POST', '{"n":1}']);
    expect(isSignedBy((await api.get('/secret')).body.secret, { bytes, headers: item.headers })).toBe(true);
    expect((await settle(api, 'ack', { ...item, receipt: 'wrong' })).status).toBe(409);
    expect((await settle(api, 'ack', item)).body).toEqual({ id: item.id, status: 'SUCCEEDED' });
    expect((await settle(api, 'ack', item)).status).toBe(409);
    await reads(api, '/tasks/q', { totalExecutions: 1, totalSuccessfulExecutions: 1, status: 'ACTIVE' });
  });

  test('offers a delivery again after a nack and after silence, until its retries are used', async ({
    api,
  }) => {
    await putPullTask(api, { ackTimeout: '3s', retryLimit: 2 });
    await send(api, 'q');

    const [first] = await pull(api);
    await settle(api, 'nack', first);
    const [second] = await pull(api);
    const [third] = await pull(api);

    expect([second.id, third.id, third.headers['hookwheel-attempt']]).toEqual([first.id, first.id, '3']);
    expect((await settle(api, 'ack', second)).status).toBe(409);
    await settle(api, 'nack', third);
    const { attempts } = await reads(api, `/deliveries/${first.id}`, { status: 'FAILED' });
    expect(attempts[1].error).toBe('No acknowledgement within 3s');
  });

  test('hands out no more than its concurrency, and each delivery to one consumer', async ({ api }) => {
    await putPullTask(api, { concurrency: 3 });
    await sendAll(
      api,
      range(20).map(() => ({ eventPattern: 'q' })),
    );
    const [held, done] = [new Set(), [] as string[]];
    let most = 0;

    const consume = async (): Promise<void> => {
      while (done.length < 20) {
        const items = await pull(api, { wait: '200ms' });
        for (const { id } of items) most = Math.max(most, held.add(id).size);
        for (const item of items) {
          held.delete(item.id);
          done.push(item.id);
          expect((await settle(api, 'ack', item)).status).toBe(200);
        }
      }
    };
    await Promise.all(range(3).map(consume));

    expect(new Set(done).size).toBe(20);
    expect(most).toBeLessThanOrEqual(3);
  });

  test('gives each fork its turn, and takes a full one up again after an acknowledgement', async ({
    api,
  }) => {
    await putPullTask(api, { ackTimeout: '5m' });
    const forkOf = ({ headers }: any) => headers['hookwheel-fork-id'];
    await sendAll(
      api,
      ['a', 'a', 'a', 'b'].map((forkId) => ({ eventPattern: 'q', forkId })),
    );
    await listed(api, '/deliveries', 4);

    const held = [...(await pull(api, { max: 1 })), ...(await pull(api, { max: 1 }))];
    expect(new Set(held.map(forkOf))).toEqual(new Set(['a', 'b']));
    expect(await pull(api, { wait: '0s' })).toEqual([]);

    await settle(
      api,
      'ack',
      held.find((item) => forkOf(item) === 'a'),
    );
    expect((await pull(api)).map(forkOf)).toEqual(['a']);
  });

  test('hands out what was waiting for a seat before it became one', async ({ api, receiver }) => {
    receiver.handle(() => 202);
    await putTask(api, receiver, 'q', { ackTimeout: '5m' });
    await sendAll(
      api,
      range(2).map(() => ({ eventPattern: 'q', forkId: 'a' })),
    );
    const [first] = await receiver.waitFor(1);
    await listed(api, '/deliveries', 2);

    await api.patch('/tasks/q', { pull: true });
    await api.post(first.headers['hookwheel-ack-url']!);

    expect(await pull(api)).toHaveLength(1);
    expect(receiver.requests).toHaveLength(1);
  });

  test('claims no more than fits in a reply', async ({ api }) => {
    await putPullTask(api, { concurrency: true, ackTimeout: '5m' });
    for (const _ of range(3)) await send(api, 'q', { requestBody: randomBytes(900_000).toString('base64') });
    await listed(api, '/deliveries', 3);

    const first = await pull(api);

    expect(first.length).toBeLessThanOrEqual(2);
    await listed(api, '/deliveries?status=RUNNING', first.length);
    expect((await pull(api)).length).toBeGreaterThan(0);
  });

  test('sends what was waiting once it has a URL instead', async ({ api, receiver }) => {
    await putPullTask(api);
    await send(api, 'q');
    await listed(api, '/deliveries', 1);

    await api.patch('/tasks/q', { pull: false, requestUrl: receiver.url });

    await listed(api, '/deliveries?status=SUCCEEDED', 1);
    expect((await api.post('/tasks/q/pull')).status).toBe(409);
  });
});

describe.concurrent('a receiver that answers 202', () => {
  test('keeps its slot until it acknowledges, by a URL that is good for one attempt', async ({
    api,
    receiver,
  }) => {
    receiver.handle(() => 202);
    await putTask(api, receiver, 't', { ackTimeout: '5m', ...QUICK_RETRIES });
    const post = async (url?: string) => (await api.post(url!, undefined, { key: null })).status;
    await send(api, 't', { requestBody: 1 });
    const [first] = await receiver.waitFor(1);

    expect(await post(first.headers['hookwheel-nack-url'])).toBe(200);
    const [, second] = await receiver.waitFor(2);
    await send(api, 't', { requestBody: 2 });
    await listed(api, '/deliveries?status=PENDING', 1);
    expect(await post(first.headers['hookwheel-ack-url'])).toBe(409);
    expect(receiver.requests).toHaveLength(2);
    expect(await post(second!.headers['hookwheel-ack-url'])).toBe(200);

    await eventually(() => expect(receiver.requests.map(({ body }) => body)).toEqual([1, 1, 2]));
  });

  test('and stays silent has failed the attempt', async ({ api, receiver }) => {
    receiver.handle(({ index }) => (index ? 200 : 202));
    await putTask(api, receiver, 't', { ackTimeout: '1s', ...QUICK_RETRIES });

    await send(api, 't');

    const [{ id }] = await listed(api, '/deliveries?status=SUCCEEDED', 1);
    expect((await api.get(`/deliveries/${id}`)).body.attempts).toMatchObject([
      { responseStatus: 202, error: 'No acknowledgement within 1s' },
      { responseStatus: 200, error: null },
    ]);
  });
});
