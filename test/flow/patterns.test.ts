import { listed, putTask, range, reads, send } from '../fixtures/steps.ts';
import { describe, expect, test } from '../support/index.ts';

describe.concurrent('a list of patterns', () => {
  test('fires its task once for an event that matches several, and follows changes', async ({
    api,
    receiver,
  }) => {
    await putTask(api, receiver, 't', { eventPattern: ['order.paid', 'order.*', 'user.new'] });
    for (const name of ['order.paid', 'user.new', 'user.gone']) await send(api, name);
    await listed(api, '/deliveries?status=SUCCEEDED', 2);

    await api.patch('/tasks/t', { eventPattern: ['user.new', 'stock.low'] });
    for (const name of ['order.sent', 'user.new', 'stock.low']) await send(api, name);

    await reads(api, '/tasks/t', { totalExecutions: 4, totalSuccessfulExecutions: 4 });
    const names = receiver.requests.map(({ headers }) => headers['hookwheel-event-pattern'] ?? '');
    expect(names.sort()).toEqual(['order.paid', 'stock.low', 'user.new', 'user.new']);
  });

  test('fires it once when its subscriptions are on different pages', async ({ api }) => {
    // A large event goes to 20 tasks a page.
    const task = { eventPattern: ['a.b', 'a.*'], pull: true, repeatMax: 2 };
    await api.post('/batch/tasks', { operations: range(22).map((n) => ({ op: 'put', id: `t${n}`, task })) });

    await send(api, 'a.b', { requestBody: 'x'.repeat(140_000) });

    await listed(api, '/deliveries', 22);
    await listed(api, '/tasks?status=ACTIVE', 22);
  });

  test('keeps a task listening after its one occurrence', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { eventPattern: ['a', 'b'], delay: '1ms' });

    await reads(api, '/tasks/t', { totalSuccessfulExecutions: 1, scheduledDate: null, status: 'ACTIVE' });
  });
});
