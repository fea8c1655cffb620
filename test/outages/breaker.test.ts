import { listed, putTask, QUICK_RETRIES, range, reads, send } from '../fixtures/steps.ts';
import { type Api, describe, expect, never, type Receiver, test } from '../support/index.ts';
import {
  BACKING_OFF,
  bodiesAt,
  deliveryOf,
  inStatus,
  letOthersRun,
  patch,
  post,
  sendBodies,
  SLOW_RETRIES,
  sorted,
} from './steps.ts';

/** Once open, the first stays so for longer than any test, and the second probes each second. */
const STAYING = { failures: 2, cooldown: '1h', maxCooldown: '1h' };
const PROBING = { failures: 2, cooldown: '1s', maxCooldown: '1s' };

const OPEN = { breakerState: { openedAt: expect.any(String), nextProbeAt: expect.any(String) } };
const CLOSED = { breakerState: null };

/** Opens the breaker of a new task `t` with the events `a` and `b`. The first is left backing off. */
async function openBreaker(api: Api, receiver: Receiver, fields: object): Promise<any> {
  receiver.handle(() => 503);
  await putTask(api, receiver, 't', { ...SLOW_RETRIES, ...fields });
  await sendAndFail(api, 'a');
  await sendBodies(api, ['b']);
  return reads(api, '/tasks/t', OPEN);
}

async function sendAndFail(api: Api, body: unknown, fields: object = {}): Promise<any> {
  const [eventId] = await sendBodies(api, [body], fields);
  return deliveryOf(api, eventId, BACKING_OFF);
}

async function expectClosed(api: Api, path = '/tasks/t'): Promise<void> {
  expect((await api.get(path)).body).toMatchObject(CLOSED);
}

describe('a breaker opens', () => {
  test.concurrent.for(['500', '429', 'timeout', 'refused connection'])(
    'after two attempts in a row that end in a %s',
    async (ending, { api, receiver }) => {
      receiver.handle(() => (ending === 'timeout' ? never() : Number(ending)));
      const timeout = ending === 'timeout' && { requestTimeout: '300ms' };
      await putTask(api, receiver, 't', { ...SLOW_RETRIES, ...timeout, breaker: STAYING });
      if (ending === 'refused connection') await receiver.stop();
      await sendAndFail(api, 'a');
      await expectClosed(api);

      await sendAndFail(api, 'b');

      const { breakerState } = await reads(api, '/tasks/t', OPEN);
      expect(Date.parse(breakerState.nextProbeAt) - Date.parse(breakerState.openedAt)).toBe(3_600_000);
    },
  );

  test.concurrent('by default at the fifth failure, for at least 30 seconds', async ({ api, receiver }) => {
    receiver.handle(() => 500);
    await putTask(api, receiver, 't', { ...SLOW_RETRIES, breaker: true });
    await sendBodies(api, range(4));
    await reads(api, '/tasks/t', { totalErrors: 4 });
    await expectClosed(api);

    await sendBodies(api, [4]);

    const { breakerState } = await reads(api, '/tasks/t', OPEN);
    expect(Date.parse(breakerState.nextProbeAt) - Date.parse(breakerState.openedAt)).toBeGreaterThanOrEqual(
      30_000,
    );
  });

  test.concurrent(
    'only for failures in a row: any other answer starts the count again',
    async ({ api, receiver }) => {
      receiver.handle(({ body }) => body);
      await putTask(api, receiver, 't', { ...SLOW_RETRIES, breaker: STAYING });

      for (const status of [500, 200, 500, 400, 404, 500]) {
        const [eventId] = await sendBodies(api, [status]);
        await deliveryOf(api, eventId, status === 200 ? { status: 'SUCCEEDED' } : BACKING_OFF);
      }

      await expectClosed(api);
    },
  );

  test.concurrent(
    'never for the failures of one delivery, which spends its retries',
    async ({ api, receiver }) => {
      receiver.handle(() => 500);
      await putTask(api, receiver, 't', { ...QUICK_RETRIES, retryLimit: 4, breaker: STAYING });

      const [eventId] = await sendBodies(api, ['bad']);

      await deliveryOf(api, eventId, { status: 'FAILED', attemptCount: 5 });
      await expectClosed(api);
    },
  );
});

describe('an open breaker', () => {
  test.concurrent("does not give every probe to an ordered task's own head", async ({ api, receiver }) => {
    await putTask(api, receiver, 't', {
      ordered: true,
      breaker: PROBING,
      ...QUICK_RETRIES,
      retryLimit: 50,
      retryDelay: '1s',
    });
    receiver.handle(() => 503);
    await sendBodies(api, ['refused']);
    await sendBodies(api, ['welcome'], { forkId: 'f' });
    await reads(api, '/tasks/t', OPEN);

    receiver.handle(({ body }) => (body === 'refused' ? 500 : 200));

    expect(await inStatus(api, 'SUCCEEDED', 1)).toMatchObject([{ forkId: 'f' }]);
  });

  test.concurrent.for([false, true])(
    'holds new deliveries, with concurrency %s',
    async (concurrency, { api, receiver }) => {
      await openBreaker(api, receiver, { breaker: STAYING, concurrency });

      const ids = await sendBodies(api, ['c', 'd']);

      await inStatus(api, 'PENDING', 4);
      await letOthersRun(api);
      for (const id of ids) await deliveryOf(api, id, { status: 'PENDING', attemptCount: 0 });
      expect(bodiesAt(receiver)).toEqual(['a', 'b']);
    },
  );

  test.concurrent(
    'probes with each waiting delivery in turn, spends no retry, and sends all within the limits once one is answered',
    async ({ api, receiver }) => {
      await openBreaker(api, receiver, { breaker: PROBING, retryLimit: 1, maxErrors: 1, concurrency: 2 });
      await sendBodies(api, ['c']);

      for (const waiting of ['b', 'c']) await receiver.waitFor(3, { where: ({ body }) => body === waiting });
      const failed = receiver.requests.length;
      receiver.handle(() => 200);

      await inStatus(api, 'SUCCEEDED', 3);
      await reads(api, '/tasks/t', { ...CLOSED, status: 'ACTIVE', totalFailedExecutions: 0 });
      expect(sorted(bodiesAt(receiver).slice(failed))).toEqual(['a', 'b', 'c']);
      expect(receiver.maxInFlight).toBeLessThanOrEqual(2);
    },
  );

  test.concurrent(
    'probes with a new delivery after the one that waited was cancelled',
    async ({ api, receiver }) => {
      await openBreaker(api, receiver, { breaker: PROBING });
      const [first, second] = await listed(api, '/deliveries?order=asc', 2);
      await post(api, `/deliveries/${second.id}/cancel`);
      await inStatus(api, 'CANCELLED', 1);

      receiver.handle(() => 200);
      await sendBodies(api, ['c']);

      await reads(api, `/deliveries/${first.id}`, { status: 'SUCCEEDED' });
      await reads(api, '/tasks/t', CLOSED);
    },
  );

  test.concurrent('is closed by a probe that gets a 400', async ({ api, receiver }) => {
    await openBreaker(api, receiver, { breaker: PROBING, retryLimit: 1, maxErrors: 0 });

    receiver.handle(() => 400);

    await reads(api, '/tasks/t', CLOSED);
    const [first] = await listed(api, '/deliveries?order=asc', 2);
    await reads(api, `/deliveries/${first.id}`, { status: 'FAILED' });
  });

  test.concurrent('is not kept open by one event that always gets a 500', async ({ api, receiver }) => {
    await openBreaker(api, receiver, { breaker: PROBING });
    await sendBodies(api, ['c', 'd']);

    receiver.handle(({ body }) => (body === 'b' ? 500 : 200));

    await inStatus(api, 'SUCCEEDED', 3);
    await sendBodies(api, ['e']);
    await inStatus(api, 'SUCCEEDED', 4);
    await expectClosed(api);
  });

  test.concurrent('leaves a Retry-After standing when it closes', async ({ api, receiver }) => {
    receiver.handle(({ index }) => ({ status: 429, headers: index ? undefined : { 'retry-after': '7200' } }));
    await putTask(api, receiver, 't', { ...SLOW_RETRIES, breaker: { ...PROBING, failures: 3 } });
    const asked = await sendAndFail(api, 'asked');
    await sendAndFail(api, 'a');
    await sendBodies(api, ['b']);
    await reads(api, '/tasks/t', OPEN);

    receiver.handle(() => 200);

    await inStatus(api, 'SUCCEEDED', 2);
    await letOthersRun(api);
    const { body } = await api.get(`/deliveries/${asked.id}`);
    expect(body).toMatchObject(BACKING_OFF);
    expect(Date.parse(body.dueAt) - Date.parse(body.attempts[0].startedAt)).toBeGreaterThanOrEqual(7_200_000);
  });

  test.concurrent('does not probe with a delivery before its Retry-After', async ({ api, receiver }) => {
    receiver.handle(({ body }) => ({ status: 503, headers: body === 'b' ? { 'retry-after': '7200' } : {} }));
    await putTask(api, receiver, 't', { ...SLOW_RETRIES, breaker: PROBING });
    await sendAndFail(api, 'a');
    await sendAndFail(api, 'b');

    await sendBodies(api, ['c']);

    await receiver.waitFor(2, { where: ({ body }) => body === 'c' });
    expect(bodiesAt(receiver).filter((body) => body === 'b')).toEqual(['b']);
  });

  test.concurrent('sends no probe while its task is paused', async ({ api, receiver }) => {
    await openBreaker(api, receiver, { breaker: PROBING });
    await post(api, '/tasks/t/pause');
    const [eventId] = await sendBodies(api, ['c']);
    await inStatus(api, 'PENDING', 3);

    await letOthersRun(api);
    await deliveryOf(api, eventId, { status: 'PENDING', attemptCount: 0 });
    receiver.handle(() => 200);
    await post(api, '/tasks/t/resume');

    await inStatus(api, 'SUCCEEDED', 3);
  });

  test.concurrent(
    'gives up after giveUpAfter, and opens again only once the receiver has answered',
    async ({ api, receiver }) => {
      await openBreaker(api, receiver, { breaker: STAYING, retryLimit: 1, maxErrors: 0 });
      await sendBodies(api, ['c']);

      await patch(api, '/tasks/t', { ...QUICK_RETRIES, breaker: { ...STAYING, giveUpAfter: '1s' } });

      await reads(api, '/tasks/t', CLOSED);
      await listed(api, '/deliveries?status=FAILED', 3);
      await expectClosed(api);

      await patch(api, '/tasks/t', { ...SLOW_RETRIES, breaker: STAYING });
      receiver.handle(({ body }) => (body === 'answered' ? 200 : 503));
      await sendBodies(api, ['answered']);
      await inStatus(api, 'SUCCEEDED', 1);
      await sendBodies(api, ['d', 'e']);
      await reads(api, '/tasks/t', OPEN);
    },
  );

  test.concurrent.for([{ breaker: false }, { breaker: null }, { requestUrl: '/moved' }])(
    'is closed by the change %o, and what waited goes out',
    async (change, { api, receiver }) => {
      await openBreaker(api, receiver, { breaker: STAYING });
      await sendBodies(api, ['c'], { forkId: 'f' });
      await inStatus(api, 'PENDING', 3);
      receiver.handle(() => 200);

      const { requestUrl } = change as { requestUrl?: string };
      await patch(api, '/tasks/t', requestUrl ? { requestUrl: receiver.url + requestUrl } : change);

      await inStatus(api, 'SUCCEEDED', 3);
      await expectClosed(api);
      expect(sorted(bodiesAt(receiver).slice(2))).toEqual(['a', 'b', 'c']);
    },
  );

  test.concurrent('stays open when the task that was read is written back', async ({ api, receiver }) => {
    const task = await openBreaker(api, receiver, { breaker: STAYING });

    const replies = [await api.put('/tasks/t', task), await api.patch('/tasks/t', task)];

    const { breaker, breakerState } = task;
    for (const { body } of replies) expect(body).toMatchObject({ breaker, breakerState });
  });
});

describe('a breaker', () => {
  test.concurrent(
    'that is turned on during an outage sends what was already backing off',
    async ({ api, receiver }) => {
      receiver.handle(() => 503);
      await putTask(api, receiver, 't', SLOW_RETRIES);
      await sendAndFail(api, 'earlier');

      await patch(api, '/tasks/t', { breaker: PROBING });
      await sendBodies(api, ['a', 'b']);
      await reads(api, '/tasks/t', OPEN);
      receiver.handle(() => 200);

      await inStatus(api, 'SUCCEEDED', 3);
    },
  );

  test.concurrent(
    'serves a task and its forks, whose deliveries take turns as probes',
    async ({ api, receiver }) => {
      receiver.handle(() => 503);
      await putTask(api, receiver, 't', { ...SLOW_RETRIES, breaker: PROBING });
      await sendAndFail(api, 'a', { forkId: 'a' });
      await sendBodies(api, ['b'], { forkId: 'b' });
      const { breakerState } = await reads(api, '/tasks/t', OPEN);

      await sendBodies(api, ['c'], { forkId: 'c' });
      await api.post('/tasks/t/trigger', { requestBody: 'task' });

      await reads(api, '/tasks/t?forkId=c', { breakerState: { openedAt: breakerState.openedAt } });
      for (const waiting of ['c', 'task'])
        await receiver.waitFor(1, { where: ({ body }) => body === waiting });
      receiver.handle(({ body }) => (body === 'b' ? 500 : 200));
      await inStatus(api, 'SUCCEEDED', 3);
      await expectClosed(api, '/tasks/t?forkId=a');
    },
  );

  test.concurrent(
    'of the task does not hold a fork with another URL',
    async ({ api, receiver, newReceiver }) => {
      const healthy = await newReceiver();
      await openBreaker(api, receiver, { breaker: STAYING });
      await sendBodies(api, ['held'], { forkId: 'f' });
      await inStatus(api, 'PENDING', 3);

      expect(await patch(api, '/tasks/t?forkId=f', { requestUrl: healthy.url })).toMatchObject(CLOSED);
      await sendBodies(api, ['later'], { forkId: 'f' });

      await inStatus(api, 'SUCCEEDED', 2);
      expect(sorted(bodiesAt(healthy))).toEqual(['held', 'later']);
      expect((await api.get('/tasks/t')).body).toMatchObject(OPEN);
    },
  );

  test.concurrent(
    'of a fork with another URL opens, probes and closes by itself',
    async ({ api, receiver, newReceiver }) => {
      const own = await newReceiver();
      own.handle(() => 503);
      await putTask(api, receiver, 't', { ...SLOW_RETRIES, breaker: PROBING });
      await send(api, 't', { forkId: 'own', forkOnly: true });
      await listed(api, '/tasks/t/forks', 1);
      await patch(api, '/tasks/t?forkId=own', { requestUrl: own.url });

      await sendBodies(api, ['a', 'b'], { forkId: 'own' });

      await reads(api, '/tasks/t?forkId=own', OPEN);
      await expectClosed(api);
      await sendBodies(api, ['c'], { forkId: 'other' });
      await inStatus(api, 'SUCCEEDED', 1);
      expect((await api.get('/tasks/t?forkId=own')).body).toMatchObject(OPEN);
      own.handle(() => 200);
      await inStatus(api, 'SUCCEEDED', 3);
      await expectClosed(api, '/tasks/t?forkId=own');
    },
  );

  test.concurrent(
    'of an ordered task probes with the heads of its forks only, and keeps their order',
    async ({ api, receiver }) => {
      receiver.handle(() => 503);
      await putTask(api, receiver, 't', { ...SLOW_RETRIES, ordered: true, breaker: PROBING });
      for (const forkId of ['a', 'b']) await sendBodies(api, range(3), { forkId });
      await reads(api, '/tasks/t', OPEN);
      await sendBodies(api, range(3), { forkId: 'c' });

      await receiver.waitFor(2, { where: ({ headers }) => headers['hookwheel-fork-id'] === 'c' });
      expect(new Set(bodiesAt(receiver))).toEqual(new Set([0]));
      receiver.handle(() => 200);

      await inStatus(api, 'SUCCEEDED', 9);
      for (const forkId of ['a', 'b', 'c']) {
        const bodies = bodiesAt(receiver, forkId);
        expect(bodies.slice(bodies.lastIndexOf(0)), forkId).toEqual(range(3));
        expect(bodies, forkId).toEqual(sorted(bodies));
      }
    },
  );

  test.concurrent('holds batches as it does other deliveries', async ({ api, receiver }) => {
    receiver.handle(() => 503);
    await putTask(api, receiver, 't', { ...SLOW_RETRIES, batch: { size: 2, wait: '1h' }, breaker: PROBING });
    await sendBodies(api, range(6));
    await reads(api, '/tasks/t', OPEN);

    receiver.handle(() => 200);

    const delivered = await inStatus(api, 'SUCCEEDED', 3);
    expect(delivered.map(({ eventCount }) => eventCount)).toEqual([2, 2, 2]);
  });
});
