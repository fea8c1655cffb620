import { randomBytes } from 'node:crypto';
import { describe, expect, test } from '../support/index.ts';

const BIG_ORDER = {
  all: [
    { path: 'total', operator: 'greater', value: 100 },
    {
      path: 'country',
      operator: 'IN',
      value: ['Réunion', 'France'],
      normalize: true,
      defaultValue: 'France',
    },
    { not: { path: 'items.sku', operator: 'STARTS-WITH', value: 'TEST-' } },
  ],
};

describe.concurrent('a condition', () => {
  test('lets through only the events that pass it', async ({ api, receiver }) => {
    await api.put('/tasks/big', {
      eventPattern: 'order',
      requestUrl: receiver.url,
      conditionFilter: BIG_ORDER,
    });
    const events = [
      { requestBody: { name: 'small', total: 100 } },
      { requestBody: { name: 'abroad', total: 101, country: 'Peru' } },
      { requestBody: { name: 'trial', total: 101, items: [{ sku: 'a' }, { sku: 'TEST-1' }] } },
      { requestBody: { name: 'overruled', total: 101 }, conditionData: { total: 1 } },
      {},
      { requestBody: { name: 'normalized', total: 101, country: ' REUNION' } },
      { requestBody: { name: 'defaulted', total: 101, items: [{ sku: 'a' }] } },
      { requestBody: { name: 'vouched' }, conditionData: { total: 101 } },
    ];

    for (const event of events) {
      expect((await api.post('/events', { eventPattern: 'order', ...event })).status).toBe(202);
    }

    const requests = await receiver.waitFor(3);
    expect(new Set(requests.map(({ body }) => body.name))).toEqual(
      new Set(['normalized', 'defaulted', 'vouched']),
    );
    expect((await api.get('/deliveries')).body.items).toHaveLength(3);
  });

  test('tells apart ids that a double would not', async ({ api, receiver }) => {
    const filter = '{"path":"id","operator":"EQUALS","value":1152921506151679042}';
    const task = await api.put(
      '/tasks/one',
      `{"eventPattern":"a","requestUrl":"${receiver.url}","conditionFilter":${filter}}`,
    );

    await api.post('/events', '{"eventPattern":"a","requestBody":{"id":1152921506151679043}}');
    await api.post('/events', '{"eventPattern":"a","requestBody":{"id":1152921506151679042}}');

    expect(task.text).toContain('"value":1152921506151679042');
    expect((await receiver.waitFor(1)).map(({ text }) => text)).toEqual(['{"id":1152921506151679042}']);
    expect((await api.get('/deliveries')).body.items).toHaveLength(1);
  });

  test('with (a+)+$ holds nothing up on 100 KB', async ({ api, receiver }) => {
    const conditionFilter = { path: 'text', operator: 'MATCHES-REGEX', value: '(a+)+$' };
    await api.put('/tasks/regex', { eventPattern: 'a', requestUrl: receiver.url, conditionFilter });
    const text = 'a'.repeat(100_000);
    const failing = { eventPattern: 'a', requestBody: { text: `${text}!` } };

    const debug = await api.post('/tasks/regex/debug', failing);
    await api.post('/batch/events', { events: [failing, { eventPattern: 'a', requestBody: { text } }] });

    expect(debug.body.passed).toBe(false);
    expect((await receiver.waitFor(1)).map(({ body }) => body.text.length)).toEqual([100_000]);
  });

  test('is ignored by a scheduled execution', async ({ api, receiver }) => {
    await api.put('/tasks/timer', { delay: '0s', requestUrl: receiver.url, conditionFilter: BIG_ORDER });
    expect(await receiver.waitFor(1)).toHaveLength(1);
  });

  test('can be written back as it was read, and cleared', async ({ api, receiver }) => {
    const task = { eventPattern: 'order', requestUrl: receiver.url, conditionFilter: BIG_ORDER };
    const { body: read } = await api.put('/tasks/big', task);

    const rewritten = await api.put('/tasks/big', read);
    await api.patch('/tasks/big', { conditionFilter: null });
    await api.post('/events', { eventPattern: 'order', requestBody: { total: 1 } });

    expect(rewritten.body.conditionFilter).toEqual(read.conditionFilter);
    expect((await receiver.waitFor(1))[0].body).toEqual({ total: 1 });
  });

  test('that is bad gets a 422 naming each criterion, and makes no task', async ({ api, receiver }) => {
    const any = [
      { path: 'a', type: 'STRING', operator: 'GREATER', value: 'b' },
      { path: 'a', operator: 'MATCHES-REGEX', value: '[' },
      { not: { path: 'a', operator: 'MATCHES-REGEX', value: '(a)\\1' } },
      { path: 'a', operater: 'EXISTS', operator: 'EXISTS' },
    ];

    const reply = await api.put('/tasks/bad', {
      eventPattern: 'a',
      requestUrl: receiver.url,
      conditionFilter: { any },
    });

    expect(reply.status).toBe(422);
    expect(reply.body.errors).toEqual([
      { path: 'conditionFilter.any.0.operator', message: expect.stringContaining('does not fit STRING') },
      { path: 'conditionFilter.any.1.value', message: expect.stringContaining('not a valid regular') },
      { path: 'conditionFilter.any.2.not.value', message: expect.stringContaining('backtracking') },
      { path: 'conditionFilter.any.3.operater', message: expect.stringContaining('did you mean operator') },
    ]);
    expect((await api.get('/tasks/bad')).status).toBe(404);
  });

  test('that nests without end is refused', async ({ api, receiver }) => {
    const filter = `${'{"not":'.repeat(5000)}{"path":"a","operator":"EXISTS"}${'}'.repeat(5000)}`;

    const reply = await api.put(
      '/tasks/deep',
      `{"eventPattern":"a","requestUrl":"${receiver.url}","conditionFilter":${filter}}`,
    );

    expect([400, 422]).toContain(reply.status);
    expect(reply.body.detail).toMatch(/nest/);
  });
});

test('the debug route explains each criterion and shows the request, with no side effect', async ({
  api,
  receiver,
}) => {
  const task = { eventPattern: 'order', requestUrl: receiver.url, requestBody: { shop: 1 } };
  await api.put('/tasks/big', { ...task, conditionFilter: BIG_ORDER });

  const failing = await api.post('/tasks/big/debug', { requestBody: { total: 42, items: [{ sku: 'a' }] } });
  const passing = await api.post('/tasks/big/debug', { requestBody: { total: 101 } });

  expect(failing.body).toMatchObject({
    passed: false,
    requests: [],
    results: [
      { at: 'all.0', operator: 'GREATER', found: [42], passed: false },
      { at: 'all.1', found: ['France'], passed: true },
      { at: 'all.2.not', found: ['a'], passed: false },
    ],
  });
  expect(passing.body).toMatchObject({
    passed: true,
    requests: [{ requestMethod: 'POST', requestBody: { shop: 1, total: 101 } }],
  });
  expect((await api.get('/events')).body.items).toEqual([]);
  expect((await api.get('/deliveries')).body.items).toEqual([]);
  expect((await api.get('/tasks/big')).body.totalExecutions).toBe(0);
  expect(receiver.requests).toEqual([]);
});

test('the debug route names the criterion of a condition that is over its budget', async ({ api }) => {
  const conditionFilter = { path: 'text', operator: 'MATCHES-REGEX', value: 'a.{900}[cd]\\b' };
  await api.put('/tasks/t', { eventPattern: 'e', pull: true, conditionFilter });
  const text = [...randomBytes(400_000)].map((byte) => 'ab'[byte % 2]).join('');

  const { body } = await api.post('/tasks/t/debug', { requestBody: { text } });

  expect(body).toMatchObject({ passed: false, reason: expect.stringContaining('MATCHES-REGEX on "text"') });
});
