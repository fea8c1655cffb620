import { gate, listAll, listed, putTask, range, reads, SECONDS, send, sendAll } from '../fixtures/steps.ts';
import { describe, eventually, expect, sleep, test } from '../support/index.ts';

const debounced = (seconds: number) => ({ ...SECONDS, eventDelayValue: seconds, eventDelayDebounce: true });

describe.concurrent('a delay', () => {
  test('holds each event back for its time', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { ...SECONDS, eventDelayValue: 1.5 });

    for (const _ of range(3)) await send(api, 't', { requestBody: Date.now() });

    const requests = await receiver.waitFor(3);
    expect(requests.filter(({ time, body }) => time < body + 1500)).toEqual([]);
    await listed(api, '/tasks/t/subtasks', 0);
  });

  test('is overridden by the event, zero and false included', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', debounced(600));

    await send(api, 't', { requestBody: 'replaced' });
    await send(api, 't', { requestBody: 'now', eventDelayValue: 0 });
    await receiver.waitFor(1);
    await send(api, 't', { requestBody: 'waits' });
    await send(api, 't', { requestBody: 'waits too', eventDelayDebounce: false, eventDelayUnit: 'Hours' });

    expect(await receiver.waitFor(1)).toMatchObject([{ body: 'now' }]);
    const subtasks = await listed(api, '/tasks/t/subtasks', 2);
    const waits = subtasks.map(({ debounce, dueAt, createdAt }) => [
      debounce,
      Date.parse(dueAt) - Date.parse(createdAt),
    ]);
    expect(waits).toEqual(
      expect.arrayContaining([
        [true, 600_000],
        [false, 600 * 3_600_000],
      ]),
    );
  });

  test("in the task's unit stays within ten years", async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { eventDelayValue: 1, eventDelayUnit: 'days' });

    await send(api, 't', { eventDelayValue: 5_000_000 });

    const [{ dueAt, createdAt }] = await listed(api, '/tasks/t/subtasks', 1);
    expect((Date.parse(dueAt) - Date.parse(createdAt)) / 86_400_000).toBe(3660);
  });

  test('keeps a batch in order, and so does its replay', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { ...SECONDS, eventDelayValue: 0.2, pull: true, concurrency: 100 });
    const inLine = async (count: number): Promise<string[]> =>
      (await listed(api, '/deliveries?order=asc', count)).slice(-60).map(({ eventId }) => eventId);

    const ids = await sendAll(
      api,
      range(60).map(() => ({ eventPattern: 't' })),
    );
    expect(await inLine(60)).toEqual(ids);
    await api.post('/batch/replay', {});
    expect(await inLine(120)).toEqual(ids);
    await api.patch('/tasks/t', { eventDelayValue: null });
    await api.post('/batch/replay', { ids: ids.toReversed() });
    expect(await inLine(180)).toEqual(ids);
  });

  test('is listed and cancelled for one fork or for all', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { eventDelayValue: 10 });
    for (const forkId of ['a', 'a', 'b', undefined]) await api.post('/tasks/t/trigger', { forkId });
    await listed(api, '/tasks/t/subtasks', 4);

    expect((await api.delete('/tasks/t/subtasks?forkId=a')).body).toEqual({ count: 2, cursor: null });
    await listed(api, '/tasks/t/subtasks?forkId=b', 1);
    expect((await api.delete('/tasks/t/subtasks')).body).toEqual({ count: 2, cursor: null });

    await listed(api, '/tasks/t/subtasks', 0);
  });
});

describe.concurrent('a debounce', () => {
  test('is extended 20 times and then delivers the last event', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', debounced(600));
    let dueAt = '';
    for (const requestBody of range(20)) {
      const eventId = await send(api, 't', { requestBody });
      const { items } = await reads(api, '/tasks/t/subtasks', { items: [{ eventId }] });
      expect(items[0].dueAt > dueAt).toBe(true);
      dueAt = items[0].dueAt;
    }

    await send(api, 't', { requestBody: 'last', eventDelayValue: 1 });

    await listed(api, '/deliveries?status=SUCCEEDED', 1);
    expect(receiver.requests).toMatchObject([{ body: 'last' }]);
  });

  test('opens a new window while the last delivery is open', async ({ api, receiver }) => {
    const { opened, open } = gate();
    receiver.handle(() => opened);
    await putTask(api, receiver, 't', { ...debounced(0.2), requestTimeout: '60s' });
    await send(api, 't', { requestBody: 1 });
    await receiver.waitFor(1);

    await send(api, 't', { requestBody: 2 });
    await listed(api, '/deliveries', 2);
    open();

    await listed(api, '/deliveries?status=SUCCEEDED', 2);
    expect(receiver.requests.map(({ body }) => body)).toEqual([1, 2]);
  });

  test("supersedes the earlier window's retries", async ({ api, receiver }) => {
    receiver.handle(({ body }) => (body === 'old' ? 500 : 200));
    await putTask(api, receiver, 't', { ...debounced(0.2), retryDelay: '10m' });
    await send(api, 't', { requestBody: 'old' });
    await reads(api, '/tasks/t', { totalErrors: 1 });

    await send(api, 't', { requestBody: 'new' });

    await reads(api, '/deliveries?order=asc', {
      items: [{ status: 'CANCELLED', reason: 'superseded' }, { status: 'SUCCEEDED' }],
    });
  });

  test.for([
    ['returns no request', 'drop', 1],
    ['fails', 'throws', 2],
  ] as const)('supersedes nothing when its rule %s', async ([, ruleId, count], { api, receiver }) => {
    receiver.handle(({ body }) => (body === 'old' ? 500 : 200));
    await putTask(api, receiver, 't', { ...debounced(0.2), retryDelay: '10m' });
    await send(api, 't', { requestBody: 'old' });
    await reads(api, '/tasks/t', { totalErrors: 1 });

    await send(api, 't', { ruleId });
    await reads(api, '/tasks/t', { totalExecutions: 2 });
    expect((await listed(api, '/deliveries?order=asc', count))[0].status).toBe('PENDING');

    await send(api, 't', { requestBody: 'new' });
    await reads(api, '/deliveries?status=CANCELLED', { items: [{ reason: 'superseded' }] });
  });

  test('supersedes nothing while its task is halted', async ({ api, receiver }) => {
    receiver.handle(({ body }) => (body === 'gone' ? 410 : 500));
    await putTask(api, receiver, 't', { ...debounced(0.2), retryDelay: '10m' });
    await send(api, 't', { requestBody: 'old' });
    await receiver.waitFor(1);
    await send(api, 't', { requestBody: 'gone', eventDelayDebounce: false });
    await reads(api, '/tasks/t', { status: 'MAX-ERRORS-REACHED' });

    await send(api, 't', { requestBody: 'new' });

    await reads(api, '/deliveries?order=asc', {
      items: [{ status: 'PENDING' }, { status: 'FAILED' }, { status: 'SKIPPED' }],
    });
  });

  test('keeps a waiting event, and then its retries, from the replay of an older one', async ({
    api,
    receiver,
  }) => {
    receiver.handle(({ body }) => (body === 'new' ? 500 : 200));
    await putTask(api, receiver, 't', { ...debounced(3), retryDelay: '10m' });
    const old = await send(api, 't', { requestBody: 'old', eventDelayValue: 0 });
    await receiver.waitFor(1);

    await send(api, 't', { requestBody: 'new' });
    await api.post(`/events/${old}/replay`);
    await receiver.waitFor(1, { where: ({ body }) => body === 'new' });
    const before = receiver.requests.length;
    await api.post(`/events/${old}/replay`);

    expect((await receiver.waitFor(before + 1)).at(-1)?.body).toBe('old');
    await listed(api, '/deliveries?status=PENDING', 1);
    await send(api, 't', { requestBody: 'newest', eventDelayValue: 0 });
    await reads(api, '/deliveries?status=CANCELLED', { items: [{ reason: 'superseded' }] });
  });

  test('with eventDelayMaxWait fires while events keep coming, in order', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { ...debounced(1), eventDelayMaxWait: '1s' });
    let last = 0;

    while (receiver.requests.length < 3) {
      await send(api, 't', { requestBody: ++last });
      await sleep(100);
    }

    await eventually(() => expect(receiver.requests.at(-1)!.body).toBe(last));
    const bodies = receiver.requests.map(({ body }) => body);
    expect(bodies).toEqual([...new Set(bodies)].sort((a, b) => a - b));
    const times = (await listAll(api, '/deliveries?order=asc')).map(({ createdAt }) => Date.parse(createdAt));
    expect(times.filter((time, index) => index && time - times[index - 1]! < 1000)).toEqual([]);
  });
});
