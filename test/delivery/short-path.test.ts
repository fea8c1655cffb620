/** Simple tasks' events and timers, which go straight to the delivery function. */
import { MINUTE } from '../../lib/model/time/duration.ts';
import { listed, putTask, range, reads, send, sendAll } from '../fixtures/steps.ts';
import { idle } from '../outages/steps.ts';
import { restoreMessages } from '../release/sample/storage.ts';
import { eventually, expect, never, test } from '../support/index.ts';

test('only what is simple passes trigger by, and the task as it is now decides', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack({ autoSweep: false });
  const { api } = stack;
  /** The functions that queues invoke until one more request has arrived. */
  const pathOf = async (act: () => Promise<unknown>): Promise<string> => {
    const [from, count] = [stack.invocations.length, receiver.requests.length];
    await act();
    await receiver.waitFor(count + 1);
    await idle(stack);
    const invoked = stack.invocations.slice(from).filter(({ source }) => source === 'queue');
    return [...new Set(invoked.map((each) => each.function))].sort().join(' ');
  };
  const cases: [object, object, string][] = [
    [{}, {}, 'delivery'],
    [{ conditionFilter: { path: 'n', operator: 'EQUALS', value: 'a' } }, {}, 'delivery'],
    [{ conditionFilter: { path: 'n', operator: 'MATCHES-REGEX', value: 'a+' } }, {}, 'delivery trigger'],
    [{ repeatMax: 5 }, {}, 'delivery trigger'],
    [{}, { forkId: 'f' }, 'delivery trigger'],
    [{}, { requestBody: 'x'.repeat(200_000) }, 'delivery trigger'],
  ];
  const paths = [];
  for (const [index, [fields, event]] of cases.entries()) {
    const at = api.inNamespace(`case-${index}`);
    await putTask(at, receiver, 't', fields);
    paths.push(await pathOf(() => send(at, 't', { requestBody: { n: 'a' }, ...event })));
  }
  expect(paths).toEqual(cases.map(([, , path]) => path));

  await putTask(api, receiver, 'unguessed');
  await stack.fail({ function: 'ingest', action: 'Query', when: 'before', effect: 'deny', times: 1 });
  expect(await pathOf(() => send(api, 'unguessed'))).toBe('delivery trigger');

  const first = api.inNamespace('case-0');
  expect(await pathOf(() => first.post('/tasks/t/trigger'))).toBe('delivery');
  const longTimer = async (): Promise<void> => {
    await putTask(api, receiver, 'timer', { eventPattern: null, delay: '20m' });
    await stack.advanceClock(16 * MINUTE);
    await eventually(async () =>
      expect(await stack.messages('direct')).toMatchObject([{ state: 'delayed' }]),
    );
    await stack.advanceClock(4 * MINUTE);
  };
  expect(await pathOf(longTimer)).toBe('delivery');

  // Ingest has just seen that the task is simple, and goes on thinking so.
  await pathOf(() => send(first, 't'));
  await first.patch('/tasks/t', { debounce: '1h' });
  await sendAll(
    first,
    range(3).map((requestBody) => ({ eventPattern: 't', requestBody })),
  );
  await idle(stack);
  await listed(first, '/tasks/t/subtasks', 1);
  await stack.advanceClock(61 * MINUTE);
  expect((await receiver.waitFor(cases.length + 5)).at(-1)?.body).toBe(2);
  expect(await stack.deadLetters()).toEqual([]);
});

test('a first attempt that dies is finished, whatever becomes of its task and of the wake-ups', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack();
  const { api } = stack;
  const ids = ['kept', 'deleted', 'renamed', 'timer'];
  receiver.handle(({ headers }) => (headers['hookwheel-attempt'] === '1' ? never() : 200));
  for (const id of ids)
    await putTask(api, receiver, id, { requestTimeout: '60s', ...(id === 'timer' && { delay: '0s' }) });
  await sendAll(
    api,
    ids.slice(0, 3).map((eventPattern) => ({ eventPattern })),
  );
  await receiver.waitFor(4);
  await api.delete('/tasks/deleted');
  await api.patch('/tasks/renamed', { eventPattern: 'another' });
  await reads(api, '/tasks/timer', { scheduledDate: null });
  expect(await stack.messages('direct')).toHaveLength(4);

  await stack.kill();
  await stack.start();
  await eventually(async () => expect(await stack.messages('direct')).toEqual([]));
  await idle(stack);
  await stack.purge('deliveries');
  await stack.advanceClock(3 * MINUTE);

  await listed(api, '/deliveries?status=SUCCEEDED', 3);
  expect(await listed(api, '/deliveries?status=CANCELLED', 1)).toMatchObject([{ taskId: 'deleted' }]);
  const sent = Map.groupBy(receiver.requests, ({ headers }) => headers['webhook-id']);
  expect([...sent.values()].map((same) => `${same[0]!.url} ${same.length}`).sort()).toEqual([
    '/deleted 1',
    '/kept 2',
    '/renamed 2',
    '/timer 2',
  ]);
  await reads(api, '/tasks/kept', { totalSuccessfulExecutions: 1 });
});

test('a message that is redriven finishes the attempt that it left', async ({ ownStack, receiver }) => {
  const stack = await ownStack({ autoSweep: false });
  const { api } = stack;
  receiver.handle(({ headers }) => (headers['hookwheel-attempt'] === '1' ? never() : 200));
  await putTask(api, receiver, 'timer', { requestTimeout: '60s', delay: '0s' });
  await putTask(api, receiver, 'renamed', { requestTimeout: '60s' });
  await send(api, 'renamed');
  await receiver.waitFor(2);
  await api.patch('/tasks/renamed', { eventPattern: 'another' });
  await reads(api, '/tasks/timer', { scheduledDate: null });
  const messages = await stack.messages('direct');
  await stack.purge('direct');
  await stack.kill();
  await stack.start();
  await stack.advanceClock(60 * MINUTE);

  await restoreMessages(
    stack,
    messages.map(({ body }) => ({ queue: 'direct', visibleAt: 0, body })),
  );

  await listed(api, '/deliveries?status=SUCCEEDED', 2);
  expect(receiver.requests).toHaveLength(4);
});

test("a namespace's first ordered task keeps its order from its first event", async ({ api, receiver }) => {
  receiver.handle(({ body, headers }) => (body === 0 && headers['hookwheel-attempt'] === '1' ? 500 : 200));
  await send(api, 'before');
  await putTask(api, receiver, 'ordered', { ordered: true, retryDelay: '300ms' });

  await sendAll(
    api,
    range(3).map((requestBody) => ({ eventPattern: 'ordered', requestBody })),
  );

  const requests = await receiver.waitFor(4, { where: ({ url }) => url === '/ordered' });
  expect(requests.map(({ body }) => body)).toEqual([0, 0, 1, 2]);
});
