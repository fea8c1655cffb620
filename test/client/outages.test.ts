import { type BatchBody, ConflictError, verifyWebhook } from '../../lib/client/index.ts';
import { eventually, expect } from '../support/index.ts';
import { clientOf, json, test } from './support.ts';

test.concurrent(
  'only now takes a delivery that is backing off, by id or by filter',
  async ({ client, namespace, receiver }) => {
    receiver.handle(() => 503);
    await client.putTask({ namespace, id: 'a', requestUrl: receiver.url, retryDelay: '1h' });
    const afterAttempt = (attemptCount: number) =>
      eventually(async () => {
        const { items } = await client.fetchLogs({ namespace, status: 'PENDING' });
        expect(items).toMatchObject([{ attemptCount, attempts: [{ responseStatus: 503 }] }]);
        return items[0]!;
      });
    await client.trigger({ namespace, id: 'a' });
    const delivery = await afterAttempt(1);

    await expect(client.retryDelivery(delivery)).rejects.toThrow(ConflictError);
    await client.retryDelivery({ ...delivery, now: true });
    await afterAttempt(2);
    expect((await client.retryDeliveries({ namespace, taskId: 'a' })).count).toBe(0);
    expect((await client.retryDeliveries({ namespace, taskId: 'a', now: true })).count).toBe(1);

    await afterAttempt(3);
  },
);

test.concurrent('recover follows its cursor, and keeps its fork and its start', async ({ receiver }) => {
  receiver.handle(({ index }) => json({ count: 2, cursor: index ? null : 'next' }));
  const from = new Date('2040-01-01');

  const { count } = await clientOf(receiver).recoverTask({ namespace: 'shop', id: 'a', forkId: 'f', from });

  const url = '/v1/namespaces/shop/tasks/a/recover?forkId=f';
  expect(count).toBe(4);
  expect(receiver.requests.map((request) => [request.url, JSON.parse(request.text)])).toEqual([
    [url, { from: from.toISOString() }],
    [url, { from: from.toISOString(), cursor: 'next' }],
  ]);
});

test.concurrent('a batch verifies, and its body is a BatchBody', async ({ client, namespace, receiver }) => {
  await client.putTask({
    namespace,
    id: 'a',
    eventPattern: 'x',
    requestUrl: receiver.url,
    ordered: true,
    batch: { size: 2, wait: '1h' },
  });
  const { secret } = await client.getSecret({ namespace });
  const data = await client.trigger({ namespace, eventPattern: 'x', requestBody: { total: 1 } });
  const bytes = await client.trigger({ namespace, id: 'a', requestBody: '/w==', requestBodyAs: 'base64' });

  const { headers, bytes: body } = (await receiver.waitFor(1))[0]!;
  const webhook = verifyWebhook({ secret, headers, body });

  const createdAt: string = expect.any(String);
  expect(webhook).toMatchObject({ eventCount: 2, eventId: null });
  expect(webhook.json() as BatchBody<{ total: number }>).toEqual({
    events: [
      { id: data.id, eventPattern: 'x', createdAt, body: { total: 1 } },
      { id: bytes.id, eventPattern: null, createdAt, bodyBase64: '/w==' },
    ],
  } satisfies BatchBody);
});
