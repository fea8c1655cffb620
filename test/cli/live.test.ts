import { verifyWebhook } from '../../lib/client/index.ts';
import { describe, eventually, expect, never } from '../support/index.ts';
import { test } from './support.ts';

describe.concurrent('listen', () => {
  test('killed during 200 events and restarted, it delivers them all', async ({
    launch,
    ownStack,
    receiver,
  }) => {
    // Its own, so that this much work makes no other test's deliveries late.
    const { api } = await ownStack();
    const command = `listen --forward ${receiver.url} --timeout 3s --url ${api.url} --key ${api.key} -n ${api.namespace}`;
    const send = (from: number) =>
      api.post('/batch/events', {
        events: Array.from({ length: 100 }, (_, index) => ({ eventPattern: 'n', requestBody: from + index })),
      });
    const first = launch(command);
    const answered = new Set<number>();
    const cutOff = new Set<number>();
    // The kill comes while it holds deliveries that the receiver has not answered.
    receiver.handle(({ body }) => {
      if (answered.size < 30) return void answered.add(body);
      cutOff.add(body);
      first.child.kill('SIGKILL');
      return never();
    });
    await first.says('Forwarding');

    await send(0);
    await first.ended;
    await send(100);
    receiver.handle(({ body }) => void answered.add(body));
    launch(command);

    await eventually(() => expect(answered.size).toBe(200), 150_000);
    expect(cutOff.size).toBeGreaterThan(0);
  });

  test('it waits for the local server, and acknowledges only its 2xx', async ({ start, api, receiver }) => {
    await receiver.stop();
    receiver.handle(({ index }) => (index ? 204 : 500));
    const run = start(
      `listen --forward ${receiver.url}/hook?a=1 --pattern order.* --pattern refund --cleanup`,
    );
    await run.says('Nothing is listening');
    await api.post('/events', { eventPattern: 'user.new' });
    await api.post('/events', '{"eventPattern": "order.paid", "requestBody": {"price": 1.10}}');

    await receiver.start();
    await run.says('delivered');

    const { headers, bytes, url, text } = receiver.requests.at(-1)!;
    const { id } = verifyWebhook({ secret: (await api.get('/secret')).body.secret, headers, body: bytes });
    expect([url, text, receiver.requests.length]).toEqual(['/hook?a=1', '{"price":1.10}', 2]);
    expect((await api.get(`/deliveries/${id}`)).body).toMatchObject({
      status: 'SUCCEEDED',
      attempts: [{ error: expect.stringContaining('HTTP 500') }, { error: null }],
    });
    expect((await run.stop()).code).toBe(0);
    expect((await api.get('/tasks')).body.items).toEqual([]);
  });

  test('it reconnects by itself, and a pull key is enough for an existing task', async ({
    start,
    api,
    receiver,
    newReceiver,
  }) => {
    const proxy = await newReceiver();
    proxy.handle(async ({ method, url, headers: { authorization }, bytes }) => {
      const headers = authorization ? { authorization } : undefined;
      const { status, text } = await api.root.request(method, url, method === 'GET' ? undefined : bytes, {
        headers,
      });
      return { status, body: text };
    });
    // The pull that is cut off may yet take the delivery, which then has to time out.
    await api.put('/tasks/inbox', { pull: true, ackTimeout: '3s', retryDelay: '0' });
    const { key } = (await api.post('/keys', { role: 'pull' })).body;
    const run = start(`listen --forward ${receiver.url} --task inbox --url ${proxy.url} --key ${key}`);
    await run.says('Forwarding');

    await proxy.stop();
    await run.says('Reconnecting');
    await proxy.start();
    await api.post('/tasks/inbox/trigger', { requestMethod: 'GET', requestBody: { q: 'a b' } });

    expect((await receiver.waitFor(1))[0]).toMatchObject({ method: 'GET', url: '/?q=a+b' });
    await run.says('Connected again');
  });
});

describe.concurrent('tail', () => {
  test("it follows an event to its delivery's outcome", async ({ start, api, receiver }) => {
    await api.put('/tasks/a', { requestUrl: receiver.url, eventPattern: 'a' });
    const run = start('tail --interval 200ms');
    await run.says('Watching');

    const { id } = (await api.post('/events', { eventPattern: 'a' })).body;

    await run.says('SUCCEEDED');
    const { code, stdout } = await run.stop();
    expect(code).toBe(0);
    expect(stdout.split(id)).toHaveLength(2);
    expect(stdout).toMatch(/SUCCEEDED +dlv_\w+ +a +attempt 1: 200/);
  });

  test('it shows once an event that is listed late, and the end of an old delivery', async ({
    launch,
    receiver,
  }) => {
    const ago = (ms: number) => new Date(Date.now() - ms).toISOString();
    const [late, early] = [
      { id: 'late', createdAt: ago(2000) },
      { id: 'early', createdAt: ago(1000) },
    ];
    const old = { id: 'old', createdAt: ago(300_000), status: 'PENDING', dueAt: null, attemptCount: 0 };
    // The stack's time stays the same, however long the command takes to start.
    const headers = { date: new Date().toUTCString() };
    let polls = 0;
    receiver.handle(({ url }) => {
      const { pathname, searchParams } = new URL(url, receiver.url);
      if (pathname.endsWith('/old'))
        return { body: JSON.stringify(polls > 2 ? { ...old, status: 'FAILED' } : old) };
      const listed = pathname.endsWith('/events') ? (++polls > 2 ? [late, early] : [early]) : [old];
      const items = listed.filter(({ createdAt }) => createdAt >= (searchParams.get('from') ?? ''));
      return {
        headers,
        body: JSON.stringify(pathname === '/health' ? { status: 'ok' } : { items, cursor: null }),
      };
    });
    const run = launch(`tail --url ${receiver.url} --key k --from 1h --interval 10ms --json`);

    await eventually(() => expect(polls).toBeGreaterThan(5));

    const lines = (await run.stop()).stdout.trim().split('\n');
    expect(
      lines.map((line) => JSON.parse(line)).map(({ id, status = '' }) => `${id} ${status}`.trim()),
    ).toEqual(['early', 'old PENDING', 'late', 'old FAILED']);
  });
});
