import { listed, putTask, range, reads, send } from '../fixtures/steps.ts';
import { type Api, describe, expect, test } from '../support/index.ts';
import {
  BACKING_OFF,
  bodiesAt,
  deliveryOf,
  inStatus,
  letOthersRun,
  post,
  sendBodies,
  SLOW_RETRIES,
  sorted,
} from './steps.ts';

const HALTED = { status: 'MAX-ERRORS-REACHED' };

async function sendUntil(api: Api, body: unknown, expected: object, fields: object = {}): Promise<any> {
  const [eventId] = await sendBodies(api, [body], fields);
  return deliveryOf(api, eventId, expected);
}

describe.concurrent('recover', () => {
  test('lifts a halt, and sends what is backing off, failed or skipped, and nothing else', async ({
    api,
    receiver,
  }) => {
    receiver.handle(({ body }) => ({ fine: 200, failed: 410 })[body as string] ?? 500);
    await putTask(api, receiver, 't', SLOW_RETRIES);
    await sendUntil(api, 'fine', { status: 'SUCCEEDED' });
    await post(api, `/deliveries/${(await sendUntil(api, 'cancelled', BACKING_OFF)).id}/cancel`);
    await sendUntil(api, 'backing off', BACKING_OFF);
    await sendUntil(api, 'failed', { status: 'FAILED' });
    await reads(api, '/tasks/t', HALTED);
    await sendUntil(api, 'skipped', { status: 'SKIPPED' });
    receiver.handle(() => 200);

    expect(await post(api, '/tasks/t/recover')).toEqual({ count: 3, cursor: null });

    await inStatus(api, 'SUCCEEDED', 4);
    expect(sorted(bodiesAt(receiver).slice(4))).toEqual(['backing off', 'failed', 'skipped']);
    await reads(api, '/tasks/t', { status: 'ACTIVE' });
    expect(await post(api, '/tasks/t/recover')).toEqual({ count: 0, cursor: null });
  });

  test.for([true, false])(
    'sends the oldest of an ordered task first, which was ordered when they failed: %s',
    async (ordered, { api, receiver }) => {
      receiver.handle(() => 500);
      await putTask(api, receiver, 't', { ordered, retryLimit: 0, maxErrors: 0 });
      await sendBodies(api, range(30));
      await inStatus(api, 'FAILED', 30);
      await api.patch('/tasks/t', { ordered: true });
      receiver.handle(() => 200);

      await post(api, '/tasks/t/recover');

      await inStatus(api, 'SUCCEEDED', 30);
      expect(bodiesAt(receiver).slice(30)).toEqual(range(30));
    },
  );

  test('does not send again what an ordered line delivers while the call is under way', async ({
    api,
    receiver,
  }) => {
    receiver.handle(() => 500);
    await putTask(api, receiver, 't', { ordered: true, ...SLOW_RETRIES });
    await sendBodies(api, ['held'], { forkId: 'paused', forkOnly: true });
    await reads(api, '/tasks/t?forkId=paused', { status: 'ACTIVE' });
    await post(api, '/tasks/t/pause?forkId=paused');
    // The call reads them all, sends the head, and comes to the rest only after those of the paused fork.
    const [head] = await sendBodies(api, [0], { forkId: 'f' });
    await sendBodies(api, range(60), { forkId: 'paused' });
    await sendBodies(api, [1, 2, 3], { forkId: 'f' });
    await deliveryOf(api, head, BACKING_OFF);
    await inStatus(api, 'PENDING', 64);
    receiver.handle(() => 200);

    await post(api, '/tasks/t/recover');

    await inStatus(api, 'SUCCEEDED', 4);
    expect(bodiesAt(receiver)).toEqual([0, 0, 1, 2, 3]);
  });

  test('closes the breaker', async ({ api, receiver }) => {
    receiver.handle(() => 503);
    const breaker = { failures: 2, cooldown: '1h', maxCooldown: '1h' };
    await putTask(api, receiver, 't', { ...SLOW_RETRIES, breaker });
    await sendUntil(api, 'a', BACKING_OFF);
    await sendUntil(api, 'b', BACKING_OFF);
    await reads(api, '/tasks/t', { breakerState: { openedAt: expect.any(String) } });
    await sendUntil(api, 'c', { status: 'PENDING' }, { forkId: 'f' });
    receiver.handle(() => 200);

    await post(api, '/tasks/t/recover');

    expect((await api.get('/tasks/t')).body.breakerState).toBeNull();
    await inStatus(api, 'SUCCEEDED', 3);
    expect(sorted(bodiesAt(receiver).slice(2))).toEqual(['a', 'b', 'c']);
  });

  test("closes the breaker of a fork that has its own, with the task's call", async ({ api, receiver }) => {
    receiver.handle(() => 503);
    const breaker = { failures: 2, cooldown: '1h', maxCooldown: '1h' };
    await putTask(api, receiver, 't', { ...SLOW_RETRIES, breaker });
    await send(api, 't', { forkId: 'f', forkOnly: true });
    await listed(api, '/tasks/t/forks', 1);
    await api.patch('/tasks/t?forkId=f', { requestUrl: `${receiver.url}/own` });
    for (const body of ['a', 'b']) await sendUntil(api, body, BACKING_OFF, { forkId: 'f' });
    await reads(api, '/tasks/t?forkId=f', { breakerState: { openedAt: expect.any(String) } });
    receiver.handle(() => 200);

    await post(api, '/tasks/t/recover');

    await inStatus(api, 'SUCCEEDED', 2);
    await reads(api, '/tasks/t?forkId=f', { breakerState: null });
  });

  test('covers one fork, or the task with all of its forks', async ({ api, receiver }) => {
    receiver.handle(() => 410);
    await putTask(api, receiver, 't');
    for (const forkId of ['a', 'b', 'c']) {
      await sendUntil(api, 'failed', { status: 'FAILED' }, { forkId });
      await reads(api, `/tasks/t?forkId=${forkId}`, HALTED);
      await sendUntil(api, 'skipped', { status: 'SKIPPED' }, { forkId });
    }
    receiver.handle(() => 200);

    expect(await post(api, '/tasks/t/recover?forkId=a')).toEqual({ count: 2, cursor: null });
    expect(await inStatus(api, 'SUCCEEDED', 2)).toMatchObject([{ forkId: 'a' }, { forkId: 'a' }]);
    expect((await api.get('/tasks/t?forkId=b')).body).toMatchObject(HALTED);

    await inStatus(api, 'FAILED,SKIPPED', 4);
    expect(await post(api, '/tasks/t/recover')).toEqual({ count: 4, cursor: null });
    await inStatus(api, 'SUCCEEDED', 6);
    await listed(api, '/tasks/t/forks?status=ACTIVE', 3);
  });

  test('leaves what is older than from', async ({ api, receiver }) => {
    receiver.handle(() => 500);
    await putTask(api, receiver, 't', { retryLimit: 0 });
    const old = await sendUntil(api, 'old', { status: 'FAILED' });
    const recent = await sendUntil(api, 'recent', { status: 'FAILED' });
    receiver.handle(() => 200);

    expect(await post(api, '/tasks/t/recover', { from: recent.createdAt })).toEqual({
      count: 1,
      cursor: null,
    });

    await reads(api, `/deliveries/${recent.id}`, { status: 'SUCCEEDED' });
    expect((await api.get(`/deliveries/${old.id}`)).body.status).toBe('FAILED');
    expect((await api.post('/tasks/t/recover', { from: 'then' })).body.errors).toMatchObject([
      { path: 'from' },
    ]);
  });

  test.for([
    { verb: 'pause', status: 'PAUSED' },
    { verb: 'disable', status: 'DISABLED' },
  ])('leaves a $verb alone, and says so with a 409', async ({ verb, status }, { api, receiver }) => {
    receiver.handle(() => 500);
    await putTask(api, receiver, 't', { retryLimit: 0 });
    const { id } = await sendUntil(api, 'a', { status: 'FAILED' }, { forkId: 'f' });
    await post(api, `/tasks/t/${verb}`);

    for (const path of ['/tasks/t/recover', '/tasks/t/recover?forkId=f']) {
      const reply = await api.post(path);
      expect([reply.status, reply.body.detail]).toEqual([409, expect.stringContaining(status.toLowerCase())]);
    }

    expect((await api.get('/tasks/t')).body.status).toBe(status);
    expect((await api.get(`/deliveries/${id}`)).body.status).toBe('FAILED');
  });

  test("of a task leaves a fork's own pause or disable alone", async ({ api, receiver }) => {
    receiver.handle(() => 500);
    await putTask(api, receiver, 't', { retryLimit: 0 });
    for (const forkId of ['pause', 'disable', 'plain'])
      await sendUntil(api, forkId, { status: 'FAILED' }, { forkId });
    for (const verb of ['pause', 'disable']) await post(api, `/tasks/t/${verb}?forkId=${verb}`);
    receiver.handle(() => 200);

    await post(api, '/tasks/t/recover');

    await inStatus(api, 'SUCCEEDED', 1);
    await letOthersRun(api);
    expect(bodiesAt(receiver).slice(3)).toEqual(['plain']);
    expect((await api.get('/tasks/t?forkId=pause')).body.status).toBe('PAUSED');
    expect((await api.get('/tasks/t?forkId=disable')).body.status).toBe('DISABLED');
  });
});
