import { bulk, gate, listAll, listed, putTask, reads, send } from '../fixtures/steps.ts';
import { PATIENT, post, sendBodies, SLOW_RETRIES } from '../outages/steps.ts';
import { type Api, describe, eventually, expect, test } from '../support/index.ts';

/** Waits until the deliveries, in any order, wait for these. */
async function waitFor(api: Api, ...expected: (string | null)[]): Promise<void> {
  await eventually(async () => {
    const found = (await listAll(api, '/deliveries')).map(({ waitingFor }) => String(waitingFor));
    expect(found.sort()).toEqual(expected.map(String).sort());
  });
}

describe('a pending delivery says that it waits for', () => {
  test.concurrent('its retry, the one ahead of it, and a pause', async ({ api, receiver }) => {
    receiver.handle(() => 500);
    await putTask(api, receiver, 't', { ...SLOW_RETRIES, ordered: true });

    await sendBodies(api, [1, 2]);
    await waitFor(api, 'BACKOFF', 'ORDER');

    await post(api, '/tasks/t/pause');
    await waitFor(api, 'PAUSE', 'PAUSE');
    const [{ id }] = await listAll(api, '/deliveries');
    expect((await api.get(`/deliveries/${id}`)).body.waitingFor).toBe('PAUSE');
    expect(await post(api, `/deliveries/${id}/cancel`)).toMatchObject({
      status: 'CANCELLED',
      waitingFor: null,
    });
  });

  test.concurrent('a slot', async ({ api, receiver }) => {
    const { opened, open } = gate();
    receiver.handle(() => opened);
    await putTask(api, receiver, 't', PATIENT);

    await sendBodies(api, [1, 2]);
    await receiver.waitFor(1);

    await waitFor(api, null, 'SLOT');
    open();
  });

  test.concurrent('the rate limit', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { rateLimit: 0.001 });

    await sendBodies(api, [1, 2]);

    await listed(api, '/deliveries?status=SUCCEEDED', 1);
    await waitFor(api, null, 'RATE_LIMIT');
  });

  test.concurrent('the breaker', async ({ api, receiver }) => {
    receiver.handle(() => 503);
    await putTask(api, receiver, 't', { ...SLOW_RETRIES, breaker: { failures: 2, cooldown: '5m' } });

    await sendBodies(api, [1, 2, 3]);

    await reads(api, '/tasks/t', { breakerState: { openedAt: expect.any(String) } });
    await waitFor(api, 'BREAKER', 'BREAKER', 'BREAKER');
  });

  test.concurrent('a consumer', async ({ api }) => {
    await api.put('/tasks/t', { eventPattern: 't', pull: true });

    await sendBodies(api, [1]);

    await waitFor(api, 'CONSUMER');
  });
});

test.concurrent(
  "deliveries are found by their event's name and their latest reply",
  async ({ api, receiver }) => {
    receiver.handle(({ body }, response) => body ?? void response.destroy());
    await putTask(api, receiver, 't', { eventPattern: '*', retryLimit: 0, maxErrors: 0, concurrency: true });
    await api.put('/tasks/untried', { eventPattern: 'user.new', pull: true });
    const replies = { 'order.paid': 200, 'order.lost': 404, 'order.late': 503, 'user.new': null };
    for (const [name, requestBody] of Object.entries(replies)) await send(api, name, { requestBody });
    await listed(api, '/deliveries?status=SUCCEEDED,FAILED', 4);
    const names = async (query: string) =>
      (await listAll(api, `/deliveries?${query}`)).map(({ eventPattern }): string => eventPattern).sort();

    expect(await names('eventPattern=order.*')).toEqual(['order.late', 'order.lost', 'order.paid']);
    expect(await names('responseStatus=404')).toEqual(['order.lost']);
    expect(await names('responseStatus=2XX,%205xx')).toEqual(['order.late', 'order.paid']);
    expect(await names('responseStatus=none')).toEqual(['user.new']);
    expect(await names('responseStatus=5xx&eventPattern=user.*')).toEqual([]);
    expect((await api.get('/deliveries?responseStatus=40')).body.errors).toEqual([
      { path: 'responseStatus', message: 'must be a status such as 404, a class such as 5xx, or none' },
    ]);
    expect((await post(api, '/batch/retry', { responseStatus: 404 })).count).toBe(1);
    expect(await bulk(api, 'POST', '/batch/cancel?eventPattern=user.new')).toBe(1);
  },
);
