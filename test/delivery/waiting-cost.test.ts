/** What waiting, pulling and acknowledging cost, in requests and in DynamoDB's units. */
import type { FinishedAwsCall } from '../../lib/local/index.ts';
import { DAY, MINUTE } from '../../lib/model/time/duration.ts';
import { Ledger, sum } from '../bench/units.ts';
import { listed, putTask, range, send, sendAll } from '../fixtures/steps.ts';
import { type Api, eventually, expect, type OwnStack, test } from '../support/index.ts';
import { randomBytes } from 'node:crypto';

const HOLDING = { pull: true, ackTimeout: '12h' };

async function pull(api: Api, id: string, max: number): Promise<any[]> {
  const reply = await api.post(`/tasks/${id}/pull`, { max });
  expect(reply.status, reply.text).toBe(200);
  return reply.body.items;
}

const ack = (api: Api, { id, receipt }: any) => api.post(`/deliveries/${id}/ack`, { receipt });

async function quiet(stack: OwnStack): Promise<void> {
  await eventually(async () => {
    expect([
      ...(await stack.messages('events')),
      ...(await stack.messages('deliveries')),
      ...(await stack.messages('direct')),
    ]).toEqual([]);
  });
}

async function enqueue(stack: OwnStack, eventPattern: string, count: number, forkId?: string): Promise<void> {
  await sendAll(
    stack.api,
    range(count).map(() => ({ eventPattern, forkId })),
  );
  await quiet(stack);
}

/** The DynamoDB calls that `act` causes, each with its units. */
async function charged(stack: OwnStack, act: () => Promise<unknown>) {
  await quiet(stack);
  const from = stack.calls.length;
  await act();
  await quiet(stack);
  const ledger = new Ledger();
  const calls = stack.calls
    .map((call, index): [FinishedAwsCall, number] => [call, index])
    .filter(([call]) => call.service === 'dynamodb' && call.function)
    .map(([call, index]) => ({ ...call, index, ...ledger.charge(call) }))
    .filter(({ index }) => index >= from);
  return { calls, read: sum(calls.map(({ read }) => read)), write: sum(calls.map(({ write }) => write)) };
}

test('a pull, and the deletion of an empty fork, do not read the backlog', async ({ ownStack }) => {
  const stack = await ownStack({ recordCalls: true, autoSweep: false });
  const { api } = stack;
  await api.put('/tasks/q', { eventPattern: 'q', ...HOLDING });
  const measure = async (forkId: string) => {
    await send(api, 'q', { forkId });
    await send(api, 'q', { forkId: 'empty', forkOnly: true });
    let items: any[] = [];
    const pulling = await charged(stack, async () => (items = await pull(api, 'q', 10)));
    expect(items.map(({ headers }): string => headers['hookwheel-fork-id']).sort()).toEqual(['busy', forkId]);
    for (const item of items) await ack(api, item);
    const deleting = await charged(stack, () => api.delete('/tasks/q?forkId=empty'));
    return [pulling.read, deleting.read];
  };

  await enqueue(stack, 'q', 20, 'busy');
  const besideFew = await measure('one');
  await enqueue(stack, 'q', 230, 'busy');

  expect(await measure('two')).toEqual(besideFew);
});

test('consumers that come at once all get work, and their acknowledgements do not meet', async ({
  ownStack,
}) => {
  const stack = await ownStack({ recordCalls: true, autoSweep: false });
  const { api } = stack;
  await api.put('/tasks/q', { eventPattern: 'q', concurrency: 200, ...HOLDING });
  await api.put('/tasks/unlimited', { eventPattern: 'q', concurrency: true, ...HOLDING });
  await enqueue(stack, 'q', 100);

  const held: any[] = [];
  for (const id of ['unlimited', 'q']) {
    const pulls = await Promise.all(range(8).map(() => pull(api, id, 10)));
    expect(pulls.map(({ length }) => length)).toEqual(range(8).map(() => 10));
    expect(new Set(pulls.flat().map((item) => item.id)).size).toBe(80);
    if (id === 'q') held.push(...pulls.flat(), ...(await pull(api, id, 100)));
  }
  expect(held).toHaveLength(100);

  const { calls, write } = await charged(stack, () => Promise.all(held.map((item) => ack(api, item))));
  expect(write / 100).toBeLessThan(10);
  expect(
    calls.filter(({ status, input }) => status !== 200 && JSON.stringify(input).includes('SLOT#')),
  ).toEqual([]);
  await listed(api, '/deliveries?taskId=q&status=SUCCEEDED', 100);
});

test('a delivery that waits for a consumer or a seat causes no request', async ({ ownStack, receiver }) => {
  const stack = await ownStack({ recordCalls: true });
  const { api } = stack;
  const large = randomBytes(6000).toString('base64');
  receiver.handle(({ index }) => (index ? 200 : 202));
  await api.put('/tasks/q', { eventPattern: 'q', ...HOLDING });
  await putTask(api, receiver, 'url', { ackTimeout: '12h' });
  await sendAll(api, [
    { eventPattern: 'q', requestBody: large },
    { eventPattern: 'q', forkId: 'a' },
  ]);
  await enqueue(stack, 'url', 3);

  const { calls } = await charged(stack, async () => {
    for (const minutes of [1, 4, 16, 64]) await stack.advanceClock(minutes * MINUTE);
  });

  // The sweeper's look at its index is the same for any number of deliveries.
  expect(calls.filter(({ input }) => (input as any).IndexName !== 'due')).toEqual([]);
  expect(calls.length).toBeGreaterThan(0);
  await api.post(receiver.requests[0]!.headers['hookwheel-ack-url']!);
  await listed(api, '/deliveries?taskId=url&status=SUCCEEDED', 3);

  // Longer than the bucket keeps an object that nothing renews.
  for (const _ of range(9)) await stack.advanceClock(7 * DAY);
  const bodies = (await pull(api, 'q', 10)).map(({ bodyBase64 }) =>
    Buffer.from(bodyBase64, 'base64').toString(),
  );
  expect(bodies).toContain(JSON.stringify(large));
});
