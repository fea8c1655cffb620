import { gate, listed, putTask, QUICK_RETRIES, range, reads, send } from '../fixtures/steps.ts';
import { describe, expect, test } from '../support/index.ts';
import {
  bodiesAt,
  deliveryOf,
  inStatus,
  letOthersRun,
  patch,
  PATIENT,
  post,
  pull,
  pullSome,
  sendBodies,
  sorted,
} from './steps.ts';

describe.concurrent('a paused task', () => {
  test.for([{ concurrency: false }, { concurrency: 3 }, { concurrency: true }, { rateLimit: 50 }])(
    'with %o keeps its deliveries PENDING, and sends each once when it is resumed',
    async (fields, { api, receiver }) => {
      await putTask(api, receiver, 't', { retryLimit: 0, ...fields });
      const paused = await post(api, '/tasks/t/pause');

      await sendBodies(api, range(5));

      const waiting = await inStatus(api, 'PENDING', 5);
      await letOthersRun(api);
      expect(paused).toMatchObject({ status: 'PAUSED', pausedAt: expect.any(String) });
      expect(waiting).toMatchObject(range(5).map(() => ({ attemptCount: 0 })));
      expect(receiver.requests).toEqual([]);

      expect(await post(api, '/tasks/t/resume')).toMatchObject({ pausedAt: null });

      await reads(api, '/tasks/t', { status: 'ACTIVE', totalExecutions: 5, totalSuccessfulExecutions: 5 });
      expect(sorted(bodiesAt(receiver))).toEqual(range(5));
    },
  );

  test('lets a running attempt end, and holds its retry', async ({ api, receiver }) => {
    const { opened, open } = gate();
    receiver.handle(({ index }) => (index ? 200 : opened.then(() => 500)));
    await putTask(api, receiver, 't', { ...QUICK_RETRIES, ...PATIENT, retryLimit: 1 });
    const [first] = await sendBodies(api, ['first']);
    await receiver.waitFor(1);
    await sendBodies(api, ['second']);

    await post(api, '/tasks/t/pause');
    open();

    await deliveryOf(api, first, { status: 'PENDING', attemptCount: 1 });
    await letOthersRun(api);
    expect(bodiesAt(receiver)).toEqual(['first']);
    await post(api, '/tasks/t/resume');
    await inStatus(api, 'SUCCEEDED', 2);
    expect(sorted(bodiesAt(receiver))).toEqual(['first', 'first', 'second']);
  });

  test('holds what its schedule and its delays fire', async ({ api, receiver }) => {
    await putTask(api, receiver, 't');
    await post(api, '/tasks/t/pause');

    await patch(api, '/tasks/t', { delay: '1ms', requestBody: 'scheduled' });
    await send(api, 't', { requestBody: 'delayed', eventDelay: '1s' });

    await inStatus(api, 'PENDING', 2);
    expect(receiver.requests).toEqual([]);
    await post(api, '/tasks/t/resume');
    await receiver.waitFor(2);
    expect(sorted(bodiesAt(receiver))).toEqual(['delayed', 'scheduled']);
  });

  test('stays paused through a PUT and an enable, and is listed by that status', async ({
    api,
    receiver,
  }) => {
    await putTask(api, receiver, 't');
    await putTask(api, receiver, 'other');
    const { pausedAt } = await post(api, '/tasks/t/pause');
    await sendBodies(api, ['held']);
    await inStatus(api, 'PENDING', 1);

    const replies = [
      await post(api, '/tasks/t/pause'),
      await putTask(api, receiver, 't', { requestUrl: `${receiver.url}/moved` }),
      await post(api, '/tasks/t/enable'),
    ];

    expect(replies).toMatchObject(range(3).map(() => ({ status: 'PAUSED', pausedAt })));
    expect(await listed(api, '/tasks?status=PAUSED', 1)).toMatchObject([{ id: 't' }]);
    expect((await post(api, '/tasks/other/resume')).status).toBe('ACTIVE');
    await post(api, '/tasks/t/resume');
    expect(await receiver.waitFor(1)).toMatchObject([{ url: '/moved', body: 'held' }]);
  });

  test('has its waiting deliveries cancelled by a cancel or a disable', async ({ api, receiver }) => {
    await putTask(api, receiver, 't');
    await post(api, '/tasks/t/pause');
    await sendBodies(api, range(3));
    const [first] = await inStatus(api, 'PENDING', 3);

    expect((await post(api, `/deliveries/${first.id}/cancel`)).status).toBe('CANCELLED');
    expect((await post(api, '/tasks/t/disable')).status).toBe('DISABLED');

    await inStatus(api, 'CANCELLED', 3);
    await post(api, '/tasks/t/enable');
    await post(api, '/tasks/t/resume');
    await sendBodies(api, ['after']);
    await inStatus(api, 'SUCCEEDED', 1);
    expect(bodiesAt(receiver)).toEqual(['after']);
  });

  test("pauses its forks, new ones too, and its resume leaves a fork's own pause", async ({
    api,
    receiver,
  }) => {
    await putTask(api, receiver, 't');
    await send(api, 't', { forkId: 'own', forkOnly: true });
    await send(api, 't', { forkId: 'old', forkOnly: true });
    await listed(api, '/tasks/t/forks', 2);
    await post(api, '/tasks/t/pause?forkId=own');
    await post(api, '/tasks/t/pause');

    for (const forkId of ['own', 'old', 'new']) await sendBodies(api, [forkId], { forkId });

    await inStatus(api, 'PENDING', 3);
    await listed(api, '/tasks/t/forks?status=PAUSED', 3);
    expect((await post(api, '/tasks/t/resume?forkId=old')).status).toBe('PAUSED');
    await letOthersRun(api);
    expect(receiver.requests).toEqual([]);

    await post(api, '/tasks/t/resume');
    await inStatus(api, 'SUCCEEDED', 2);
    expect(sorted(bodiesAt(receiver))).toEqual(['new', 'old']);
    expect((await api.get('/tasks/t?forkId=own')).body.status).toBe('PAUSED');

    await post(api, '/tasks/t/resume?forkId=own');
    expect((await receiver.waitFor(3))[2]?.body).toBe('own');
  });

  test('gives a consumer nothing until it is resumed', async ({ api }) => {
    await api.put('/tasks/t', { eventPattern: 't', pull: true, concurrency: true, ackTimeout: '1h' });
    await sendBodies(api, ['before']);
    await inStatus(api, 'PENDING', 1);
    await post(api, '/tasks/t/pause');
    await sendBodies(api, ['during'], { forkId: 'f' });
    await inStatus(api, 'PENDING', 2);

    expect(await pull(api, { wait: '300ms' })).toEqual([]);
    await post(api, '/tasks/t/resume');

    const items = await pullSome(api);
    if (items.length < 2) items.push(...(await pullSome(api)));
    expect(sorted(items.map(({ body }) => body))).toEqual(['before', 'during']);
  });

  test('loses and repeats nothing when it is paused and resumed while events come', async ({
    api,
    receiver,
  }) => {
    await putTask(api, receiver, 't', { concurrency: 2 });

    for (const round of range(4)) {
      const bodies = range(3).map((index) => round * 3 + index);
      await Promise.all([sendBodies(api, bodies, { forkId: `f${round % 2}` }), post(api, '/tasks/t/pause')]);
      await post(api, '/tasks/t/resume');
    }

    await inStatus(api, 'SUCCEEDED', 12);
    expect(sorted(bodiesAt(receiver))).toEqual(range(12));
  });
});

describe.concurrent('a paused fork', () => {
  test('holds up neither its task nor the other forks', async ({ api, receiver }) => {
    await putTask(api, receiver, 't');
    for (const forkId of ['a', 'b']) await send(api, 't', { forkId, forkOnly: true });
    await listed(api, '/tasks/t/forks', 2);
    expect(await post(api, '/tasks/t/pause?forkId=a')).toMatchObject({ forkId: 'a', status: 'PAUSED' });

    await sendBodies(api, ['broadcast']);

    await inStatus(api, 'SUCCEEDED', 2);
    expect(await inStatus(api, 'PENDING', 1)).toMatchObject([{ forkId: 'a', attemptCount: 0 }]);
    await reads(api, '/tasks/t', { status: 'ACTIVE', pausedAt: null });
    await post(api, '/tasks/t/resume?forkId=a');
    await inStatus(api, 'SUCCEEDED', 3);
    expect(bodiesAt(receiver, 'a')).toEqual(['broadcast']);
  });

  test('must exist, as must its task', async ({ api, receiver }) => {
    await putTask(api, receiver, 't');

    for (const verb of ['pause', 'resume', 'recover']) {
      expect((await api.post(`/tasks/missing/${verb}`)).status, verb).toBe(404);
      expect((await api.post(`/tasks/t/${verb}?forkId=missing`)).status, verb).toBe(404);
    }
  });
});
