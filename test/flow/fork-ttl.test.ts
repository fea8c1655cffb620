import { DAY, HOUR, MINUTE } from '../../lib/model/time/duration.ts';
import { listAll, listed, putTask, range, reads, send, sendAll } from '../fixtures/steps.ts';
import { type Api, eventually, expect, test } from '../support/index.ts';

const forksOf = async (api: Api): Promise<string[]> =>
  (await listAll(api, '/forks')).map(({ forkId }): string => forkId).sort();

test('a short forkTtl applies to the forks that exist, and an event makes one anew', async ({
  api,
  receiver,
}) => {
  await putTask(api, receiver, 't', { repeatMax: 1 });
  await send(api, 't', { forkId: 'f' });
  await reads(api, '/tasks/t?forkId=f', { status: 'MAX-REPEAT-REACHED', totalSuccessfulExecutions: 1 });

  await api.patch('/tasks/t', { forkTtl: '1s' });
  await reads(api, '/tasks/t?forkId=f', { status: 404 });
  await api.patch('/tasks/t', { forkTtl: null });
  await send(api, 't', { requestBody: 'broadcast' });
  await receiver.waitFor(2);
  await send(api, 't', { forkId: 'f', requestBody: 'again' });

  expect(await receiver.waitFor(3)).toMatchObject([{}, { body: 'broadcast' }, { body: 'again' }]);
  await reads(api, '/tasks/t?forkId=f', { totalExecutions: 1, totalSuccessfulExecutions: 1 });
  await listed(api, '/deliveries', 3);
});

test('a fork expires only when it is idle, loses no work to that, and costs few writes', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack({ recordCalls: true });
  const { api } = stack;
  const quiet = () =>
    eventually(async () => {
      expect((await stack.messages('events')).filter(({ state }) => state !== 'delayed')).toEqual([]);
    });
  const writesTo = (action: string, forkId: string) =>
    stack.calls.filter((call) => {
      const { Item, Key = Item } = call.input as any;
      return call.action === action && Key?.pk.S.startsWith('FORK#') && (Item?.forkId.S ?? forkId) === forkId;
    });
  receiver.handle(({ body }) => (body === 'fails' ? 500 : 200));
  const slowRetries = { retryDelay: '2d', retryMaxDelay: '2d' };
  await putTask(api, receiver, 't', { forkTtl: '1h', ...slowRetries });
  await putTask(api, receiver, 'pulled', { forkTtl: '1h', pull: true });
  await putTask(api, receiver, 'daily', { forkTtl: '1h', every: '30d' });
  await sendAll(api, [
    ...['idle', 'used', 'disabled', 'patched'].map((forkId) => ({
      eventPattern: 't',
      forkId,
      forkOnly: true,
    })),
    { eventPattern: 't', forkId: 'delayed', eventDelay: '2d' },
    { eventPattern: 't', forkId: 'retrying', requestBody: 'fails' },
    { eventPattern: 'pulled', forkId: 'waiting' },
    { eventPattern: 'daily', forkId: 'scheduled', forkOnly: true },
  ]);
  await listed(api, '/forks', 8);
  await reads(api, '/tasks/t?forkId=retrying', { totalErrors: 1 });
  await api.post('/tasks/t/disable?forkId=disabled');
  await api.patch('/tasks/t?forkId=patched', { description: 'mine' });
  const kept = ['delayed', 'disabled', 'patched', 'retrying', 'scheduled', 'waiting'];

  await stack.advanceClock(40 * MINUTE);
  const before = writesTo('PutItem', 'used').length;
  await send(api, 't', { forkId: 'used' });
  await reads(api, '/tasks/t?forkId=used', { totalSuccessfulExecutions: 1 });
  await sendAll(
    api,
    range(20).map(() => ({ eventPattern: 't', forkId: 'used' })),
  );
  await reads(api, '/tasks/t?forkId=used', { totalSuccessfulExecutions: 21 });
  expect(writesTo('PutItem', 'used').length - before).toBe(1);
  await stack.advanceClock(40 * MINUTE);
  await eventually(async () => expect(await forksOf(api)).toEqual([...kept, 'used'].sort()));

  // A delivery that is stuck in its queue shows nowhere, and outlives its fork's expiry.
  await stack.fail({ function: 'delivery', action: 'BatchGetItem', when: 'before', effect: 'deny' });
  await send(api, 't', { forkId: 'used', requestBody: 'stuck' });
  await listed(api, '/deliveries?taskId=t&forkId=used', 22);
  await quiet();
  await stack.advanceClock(2 * HOUR);
  await eventually(async () => expect(await forksOf(api)).toEqual(kept));
  await stack.clearFaults();
  await stack.advanceClock(HOUR);
  await receiver.waitFor(1, { where: ({ body }) => body === 'stuck' });

  await quiet();
  await stack.advanceClock(16 * DAY);
  await eventually(() => expect(writesTo('DeleteItem', '').length).toBeGreaterThanOrEqual(2));
  expect(await forksOf(api)).toEqual(expect.arrayContaining(['disabled', 'patched', 'scheduled', 'waiting']));
});
