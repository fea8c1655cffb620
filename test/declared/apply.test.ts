import { DAY, HOUR } from '../../lib/model/time/duration.ts';
import { idle } from '../outages/steps.ts';
import { type Api, describe, eventually, expect, test } from '../support/index.ts';

const PULL = { eventPattern: 'a', pull: true };
const WHSEC = `whsec_${btoa('a'.repeat(24))}`;

async function apply(api: Api, body: object): Promise<any> {
  const reply = await api.post('/apply', { name: 'app', ...body });
  expect(reply.status, reply.text).toBe(200);
  return reply.body;
}

const actionsOf = ({ changes }: any) =>
  Object.fromEntries(changes.map(({ id, action }: any) => [id, action]));
const idsOf = async (api: Api, path: string) =>
  (await api.get(path)).body.items.map(({ id }: any) => id).sort();
const taskOf = async (api: Api, id: string) => (await api.get(`/tasks/${id}`)).body;

test('a second apply writes nothing, however much later: a one-off stays finished, and a schedule keeps its time', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack({ recordCalls: true });
  const { api } = stack;
  const file = {
    sources: { billing: { provider: 'stripe', secret: 'whsec_one' } },
    tasks: {
      once: { delay: '0s', requestUrl: `${receiver.url}/?token=abc`, signingSecret: WHSEC },
      dated: { scheduledDate: new Date(stack.now() - HOUR).toISOString(), requestUrl: receiver.url },
      hourly: {
        every: '1h',
        pull: true,
        requestHeaders: { authorization: 'Bearer x' },
        requestBody: { large: crypto.getRandomValues(Buffer.alloc(3000)).toString('hex') },
      },
    },
  };
  expect(Object.values(actionsOf(await apply(api, file)))).toEqual(Array(4).fill('create'));
  await receiver.waitFor(2);
  const { scheduledDate } = await taskOf(api, 'hourly');

  const applyAgain = async () => {
    stack.calls.length = 0;
    expect(Object.values(actionsOf(await apply(api, { ...file, prune: true })))).toEqual(
      Array(4).fill('unchanged'),
    );
    // Its answer comes after the reports of all earlier calls.
    await stack.queues();
    const calls = stack.calls.filter((call) => call.function === 'api').map(({ action }) => action);
    expect(calls).toContain('Query');
    expect(calls.filter((action) => !/Get|Query/.test(action))).toEqual([]);
  };
  await applyAgain();
  expect(await taskOf(api, 'hourly')).toMatchObject({ scheduledDate, managedBy: 'file:app' });

  // Past the log retention, when a one-off that was made by hand is deleted.
  await api.put('/tasks/by-hand', { delay: '0s', requestUrl: receiver.url });
  await receiver.waitFor(3);
  await idle(stack);
  await stack.advanceClock(32 * DAY);
  await eventually(async () => expect((await api.get('/tasks/by-hand')).status).toBe(404));
  await applyAgain();
  expect((await taskOf(api, 'once')).status).toBe('MAX-REPEAT-REACHED');
  expect(receiver.requests).toHaveLength(3);
});

describe.concurrent('an apply', () => {
  test('keeps a schedule unless its own fields change', async ({ api }) => {
    const tasks = (fields: object) => ({
      tasks: {
        later: { delay: '1h', pull: true, ...fields },
        hourly: { every: '1h', pull: true, ...fields },
      },
    });
    const times = async () =>
      Promise.all(['later', 'hourly'].map(async (id) => (await taskOf(api, id)).scheduledDate));
    await apply(api, tasks({}));
    const first = await times();

    const { changes } = await apply(api, tasks({ retryLimit: 2 }));

    expect(changes[0]).toEqual({
      kind: 'task',
      id: 'later',
      action: 'update',
      changedByHand: false,
      fields: [{ name: 'retryLimit', from: null, to: 2 }],
    });
    expect(await times()).toEqual(first);
    await apply(api, { tasks: { later: { delay: '2h', pull: true }, hourly: { every: '2h', pull: true } } });
    for (const [index, time] of (await times()).entries())
      expect(Date.parse(time) - Date.parse(first[index])).toBeGreaterThanOrEqual(HOUR);
  });

  test('shows a change by hand and puts it back, but leaves a pause and a disable', async ({ api }) => {
    const file = {
      tasks: { a: { ...PULL, debounce: '30s' }, b: PULL },
      sources: { in: { provider: 'github', secret: 'one' } },
    };
    await apply(api, file);
    const patched = await api.patch('/tasks/a', { debounce: '5m', signingSecret: WHSEC });
    await api.put('/sources/in', { provider: 'github', secret: 'two' });
    await api.post('/tasks/a/pause');
    await api.post('/tasks/b/disable');

    const { changes } = await apply(api, file);

    expect(patched.body.warnings).toEqual([
      { path: 'managedBy', message: expect.stringContaining('file:app') },
    ]);
    expect(changes).toMatchObject([
      { id: 'in', changedByHand: true, fields: [{ name: 'secret', from: '********', to: '********' }] },
      {
        id: 'a',
        changedByHand: true,
        fields: [
          { name: 'debounce', from: '5m', to: '30s' },
          { name: 'signingSecret', from: '********', to: null },
        ],
      },
      { id: 'b', action: 'unchanged' },
    ]);
    expect(await taskOf(api, 'a')).toMatchObject({ status: 'PAUSED', eventDelayValue: 30 });
    expect((await taskOf(api, 'b')).status).toBe('DISABLED');
    expect(Object.values(actionsOf(await apply(api, file)))).toEqual(Array(3).fill('unchanged'));
  });

  test('does not fire a one-off again when it puts its time back, nor one whose time is long past', async ({
    api,
  }) => {
    const file = {
      tasks: {
        once: { delay: '0s', pull: true },
        old: { scheduledDate: '2020-01-01T00:00:00Z', pull: true },
      },
    };
    const { warnings } = await apply(api, file);
    await eventually(async () => expect((await taskOf(api, 'once')).totalExecutions).toBe(1));
    await api.patch('/tasks/once', { delay: '1h' });

    expect(actionsOf(await apply(api, file))).toEqual({ once: 'update', old: 'unchanged' });

    expect(warnings).toEqual([
      { path: 'tasks.old.scheduledDate', message: expect.stringContaining('has passed') },
    ]);
    expect(await taskOf(api, 'once')).toMatchObject({
      status: 'MAX-REPEAT-REACHED',
      scheduledDate: null,
      totalExecutions: 1,
    });
    expect(await taskOf(api, 'old')).toMatchObject({ status: 'MAX-REPEAT-REACHED', totalExecutions: 0 });
  });

  test('does not fire the forks of a task for a start that is long past', async ({ api }) => {
    const from = (year: number) => ({
      tasks: {
        a: { eventPattern: 'a', pull: true, every: '1000d', scheduledDate: `${year}-01-01T00:00:00Z` },
      },
    });
    await apply(api, from(2090));
    await api.post('/events', { eventPattern: 'a', forkId: 'k' });
    const fork = async () => (await api.get('/tasks/a/forks')).body.items[0];
    await eventually(async () => expect((await fork()).totalExecutions).toBe(1));

    await apply(api, from(2020));

    const { scheduledDate } = await taskOf(api, 'a');
    expect(Date.parse(scheduledDate)).toBeGreaterThan(Date.now());
    await eventually(async () => expect((await fork()).scheduledDate).toBe(scheduledDate));
    expect((await fork()).totalExecutions).toBe(1);
  });

  test('prunes only its own, and only when asked', async ({ api }) => {
    await apply(api, {
      tasks: { kept: PULL, dropped: PULL, taken: PULL, remade: PULL },
      sources: { in: { provider: 'none' } },
    });
    await apply(api, { name: 'other', tasks: { others: PULL, taken: PULL }, adopt: true });
    await api.delete('/tasks/remade');
    await Promise.all(['by-hand', 'remade'].map((id) => api.put(`/tasks/${id}`, PULL)));
    const smaller = { tasks: { kept: PULL } };

    expect(actionsOf(await apply(api, smaller))).toEqual({
      kept: 'unchanged',
      dropped: 'undeclared',
      in: 'undeclared',
    });
    await apply(api, { ...smaller, prune: true, dryRun: true });
    expect(await idsOf(api, '/tasks')).toContain('dropped');
    expect(actionsOf(await apply(api, { ...smaller, prune: true }))).toEqual({
      kept: 'unchanged',
      dropped: 'delete',
      in: 'delete',
    });

    expect(await idsOf(api, '/tasks')).toEqual(['by-hand', 'kept', 'others', 'remade', 'taken']);
    expect(await idsOf(api, '/sources')).toEqual([]);
  });

  test('takes over an id only with adopt, and keeps the time that its delay came to', async ({ api }) => {
    const { scheduledDate } = (await api.put('/tasks/a', { delay: '1h', pull: true })).body;
    await apply(api, { name: 'other', sources: { in: { provider: 'none' } } });
    const file = {
      name: 'app',
      tasks: { a: { delay: '1h', pull: true } },
      sources: { in: { provider: 'none' } },
    };

    expect((await api.post('/apply', file)).body.errors).toEqual([
      { path: 'sources.in', message: expect.stringMatching(/is managed by file:other.*--adopt/) },
      { path: 'tasks.a', message: expect.stringContaining('was made by hand') },
    ]);
    const { changes } = await apply(api, { ...file, adopt: true });

    expect(changes[1].fields).toEqual([{ name: 'managedBy', from: null, to: 'file:app' }]);
    expect(await taskOf(api, 'a')).toMatchObject({ managedBy: 'file:app', scheduledDate });
    expect((await api.get('/sources/in')).body.managedBy).toBe('file:app');
  });

  test('names every error, and changes nothing', async ({ api }) => {
    const tasks = `{"good": {"pull": true}, "a.b": {"pull": true, "retryLimt": 1, "status": "PAUSED"}, "__proto__": {}, "empty": null, "far": {"destination": "jobs"}, "ruled": {"pull": true, "ruleId": "none"}}`;

    const reply = await api.post(
      '/apply',
      `{"prune": true, "sources": {"in": {"provider": "github"}}, "tasks": ${tasks}}`,
    );

    expect(reply.status).toBe(422);
    expect(reply.body.errors.map(({ path }: any) => path)).toEqual([
      'name',
      'sources.in.secret',
      'tasks.a.b.status',
      'tasks.a.b.retryLimt',
      'tasks.__proto__',
      'tasks.empty',
      'tasks.ruled.ruleId',
      'tasks.far.destination',
    ]);
    expect(await idsOf(api, '/tasks')).toEqual([]);
  });

  test('shows no credential in its answer', async ({ api }) => {
    const task = (secret: string) => ({
      tasks: {
        a: {
          requestUrl: `https://example.com/?token=${secret}`,
          requestHeaders: { authorization: secret },
          requestBody: { password: secret, n: secret.length },
        },
      },
    });
    const made = await apply(api, task('first-secret'));

    const changed = await apply(api, task('second-secret'));

    expect(JSON.stringify([made, changed])).not.toContain('-secret');
    expect(changed.changes[0].fields.map(({ name }: any) => name)).toEqual([
      'requestUrl',
      'requestHeaders.authorization',
      'requestBody.password',
      'requestBody.n',
    ]);
  });

  test('shows no former value that looks like a token', async ({ api }) => {
    const task = (path: string) => ({ tasks: { a: { requestUrl: `https://example.com/${path}` } } });
    await apply(api, task('send-the-monthly-invoices/T0aB1cD2eF3gH4iJ5kL6mN7o'));

    expect((await apply(api, task('new'))).changes[0].fields).toEqual([
      {
        name: 'requestUrl',
        from: 'https://example.com/send-the-monthly-invoices/********',
        to: 'https://example.com/new',
      },
    ]);
  });

  test('gives an id to one of two owners that race for it', async ({ api }) => {
    const replies = await Promise.all(
      ['one', 'two'].map((name) => api.post('/apply', { name, tasks: { a: PULL } })),
    );

    const winners = replies.filter(({ status }) => status === 200);
    expect(winners.map(({ body }) => body.managedBy)).toEqual([(await taskOf(api, 'a')).managedBy]);
  });

  test('is for a manage key alone', async ({ api }) => {
    const { key } = (await api.post('/keys', { role: 'send' })).body;

    expect((await api.withKey(key).post('/apply', {})).status).toBe(403);
  });
});
