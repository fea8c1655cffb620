import { HOUR } from '../../lib/model/time/duration.ts';
import { listAll, listed, putTask, QUICK_RETRIES, range, reads, send, sendAll } from '../fixtures/steps.ts';
import { describe, eventually, expect, never, test } from '../support/index.ts';

describe.concurrent('a failed attempt', () => {
  test('is retried with backoff, under the same id and with the same bytes', async ({ api, receiver }) => {
    receiver.handle(({ index }) => (index < 2 ? 503 : 200));
    await putTask(api, receiver, 't', { retryDelay: '200ms', retryFactor: 3 });

    await send(api, 't', { requestBody: { n: 1 } });

    const requests = await receiver.waitFor(3);
    const id = requests[0].headers['webhook-id'];
    expect(
      requests.map(({ headers, text }) => [headers['webhook-id'], headers['hookwheel-attempt'], text]),
    ).toEqual(['1', '2', '3'].map((attempt) => [id, attempt, '{"n":1}']));
    expect(requests[1]!.time - requests[0].time).toBeGreaterThanOrEqual(200);
    expect(requests[2]!.time - requests[1]!.time).toBeGreaterThanOrEqual(600);
    await reads(api, `/deliveries/${id}`, {
      status: 'SUCCEEDED',
      attempts: [503, 503, 200].map((responseStatus, index) => ({ number: index + 1, responseStatus })),
    });
    await reads(api, '/tasks/t', { totalExecutions: 1, totalErrors: 2, lastErrorExecutionType: 'EVENT' });
  });

  test.for([0, 20])('is the last after %i retries', async (retryLimit, { api, receiver }) => {
    receiver.handle(() => 500);
    await putTask(api, receiver, 't', { ...QUICK_RETRIES, retryLimit });

    await send(api, 't');

    const [{ id }] = await listed(api, '/deliveries?status=FAILED', 1, 90_000);
    expect((await api.get(`/deliveries/${id}`)).body.attempts).toHaveLength(retryLimit + 1);
    expect(receiver.requests).toHaveLength(retryLimit + 1);
    await reads(api, '/tasks/t', { totalFailedExecutions: 1, totalErrors: retryLimit + 1, status: 'ACTIVE' });
  });

  test.for([
    ['3600', HOUR],
    ['date', HOUR],
    ['soon', 600_000],
    ['-1', 600_000],
    ['9999999999', 2 * HOUR],
  ] as const)('with Retry-After %s waits %i ms', async ([header, waitMs], { api, receiver }) => {
    const value = () => (header === 'date' ? new Date(Date.now() + HOUR + 1000).toUTCString() : header);
    receiver.handle(() => ({ status: 429, headers: { 'retry-after': value() } }));
    await putTask(api, receiver, 't', { retryDelay: '10m', retryMaxDelay: '2h' });

    await send(api, 't');

    const [request] = await receiver.waitFor(1);
    const { dueAt } = await reads(api, `/deliveries/${request.headers['webhook-id']}`, { attemptCount: 1 });
    expect(Date.parse(dueAt)).toBeGreaterThanOrEqual(request.time + waitMs);
    expect(Date.parse(dueAt)).toBeLessThan(Date.now() + waitMs * 1.2);
  });

  test('on a refused connection is retried once the receiver is up', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { retryDelay: '500ms', retryFactor: 1, retryLimit: 50 });
    await receiver.stop();
    await send(api, 't');
    await reads(api, '/tasks/t', { lastError: expect.stringContaining('ECONNREFUSED') });

    await receiver.start();

    await listed(api, '/deliveries?status=SUCCEEDED', 1);
  });

  test('is healed by correcting the URL', async ({ api, receiver }) => {
    receiver.handle(({ url }) => (url === '/right' ? 200 : 404));
    await putTask(api, receiver, 't', { retryDelay: '500ms', retryFactor: 1, retryLimit: 50 });
    await send(api, 't');
    await receiver.waitFor(1);

    await api.patch('/tasks/t', { requestUrl: `${receiver.url}/right` });

    const [delivery] = await listed(api, '/deliveries?status=SUCCEEDED', 1);
    expect(delivery.requestUrl).toBe(`${receiver.url}/right`);
  });

  test('is what a redirect makes', async ({ api, receiver, newReceiver }) => {
    const second = await newReceiver();
    receiver.handle(() => ({ status: 307, headers: { location: second.url } }));
    await putTask(api, receiver, 't', { retryLimit: 0 });

    await send(api, 't');

    const [delivery] = await listed(api, '/deliveries?status=FAILED', 1);
    expect(delivery.reason).toContain('redirects are not followed');
    expect(second.requests).toEqual([]);
  });
});

describe.concurrent('a hostile receiver', () => {
  test('has its 5 MB reply cut to 4 KB', async ({ api, receiver }) => {
    receiver.handle(() => ({ body: 'é'.repeat(2_500_000) }));
    await putTask(api, receiver, 't');

    await send(api, 't');

    const [{ id }] = await listed(api, '/deliveries?status=SUCCEEDED', 1);
    expect((await api.get(`/deliveries/${id}`)).body.attempts[0].responseBody).toBe('é'.repeat(2048));
  });

  test('that drips its reply for ever meets the deadline', async ({ api, receiver }) => {
    receiver.handle((_, response) => {
      const drip = setInterval(() => response.write('.'), 200);
      response
        .once('close', () => clearInterval(drip))
        .writeHead(200)
        .write('.');
    });
    await putTask(api, receiver, 't', { requestTimeout: '2s' });

    await send(api, 't');

    const [delivery] = await listed(api, '/deliveries?status=SUCCEEDED', 1);
    expect(delivery.attempts).toMatchObject([{ responseStatus: 200 }]);
    await eventually(() => expect(receiver.inFlight).toBe(0));
  });

  test('that never answers times out', async ({ api, receiver }) => {
    receiver.handle(never);
    await putTask(api, receiver, 't', { requestTimeout: '500ms', retryLimit: 0 });

    await send(api, 't');

    expect(await listed(api, '/deliveries?status=FAILED', 1)).toMatchObject([
      { reason: 'No answer within 500ms' },
    ]);
  });

  test('that hangs on 50 deliveries does not hold up 50 others', async ({ api, receiver, newReceiver }) => {
    const slow = await newReceiver();
    slow.handle(never);
    await putTask(api, slow, 'slow', { concurrency: true, requestTimeout: '60s', retryLimit: 0 });
    await putTask(api, receiver, 'fast', { concurrency: true });

    await sendAll(
      api,
      range(100).map((index) => ({ eventPattern: index % 2 ? 'fast' : 'slow' })),
    );

    await listed(api, '/deliveries?status=SUCCEEDED', 50);
    expect(receiver.requests).toHaveLength(50);
    expect(await listAll(api, '/deliveries?status=FAILED')).toEqual([]);
  });
});

describe.concurrent('MAX-ERRORS-REACHED', () => {
  test('follows maxErrors failures in a row, and one retry recovers everything', async ({
    api,
    receiver,
  }) => {
    let down = true;
    receiver.handle(({ body }) => (down && body !== 'good' ? 500 : 200));
    await putTask(api, receiver, 't', { maxErrors: 2, retryLimit: 0 });
    for (const [index, requestBody] of [1, 'good', 2].entries()) {
      await send(api, 't', { requestBody });
      await reads(api, '/tasks/t', { status: 'ACTIVE', totalFailedExecutions: index < 2 ? 1 : 2 });
      await receiver.waitFor(index + 1);
    }
    await send(api, 't', { requestBody: 3 });
    await reads(api, '/tasks/t', { status: 'MAX-ERRORS-REACHED' });
    await send(api, 't', { requestBody: 4 });
    await listed(api, '/deliveries?status=SKIPPED', 1);
    down = false;

    await api.post('/tasks/t/enable');
    const retried = await api.post('/batch/retry', { taskId: 't' });

    expect(retried.body).toEqual({ count: 4, cursor: null });
    await listed(api, '/deliveries?status=SUCCEEDED', 5);
    expect(
      receiver.requests
        .slice(4)
        .map(({ body }) => body)
        .sort((a, b) => a - b),
    ).toEqual([1, 2, 3, 4]);
  });

  test('follows a 410 at once', async ({ api, receiver }) => {
    receiver.handle(() => 410);
    await putTask(api, receiver, 't', QUICK_RETRIES);

    await send(api, 't');

    await reads(api, '/tasks/t', { status: 'MAX-ERRORS-REACHED', totalErrors: 1, totalFailedExecutions: 1 });
    expect(receiver.requests).toHaveLength(1);
  });

  test('never comes with maxErrors 0', async ({ api, receiver }) => {
    receiver.handle(() => 500);
    await putTask(api, receiver, 't', { maxErrors: 0, retryLimit: 0 });

    await sendAll(
      api,
      range(8).map(() => ({ eventPattern: 't' })),
    );

    await reads(api, '/tasks/t', { status: 'ACTIVE', totalFailedExecutions: 8 });
  });
});
