/** Faults around the real AWS calls. The simulation tries them in every order; these show each one end to end. */
import { ConditionalCheckFailedException, DynamoDBClient, UpdateItemCommand } from '@aws-sdk/client-dynamodb';
import { MINUTE } from '../../lib/model/time/duration.ts';
import { listed, putTask, range, reads, SECONDS, send, sendAll } from '../fixtures/steps.ts';
import { awsSettings, eventually, expect, never, sleep, test } from '../support/index.ts';

test('a step that fails midway loses and reorders nothing', async ({ ownStack, receiver }) => {
  const stack = await ownStack();
  const { api } = stack;
  const bodiesAt = (url: string) => receiver.requests.filter((r) => r.url === url).map(({ body }) => body);

  // Between the idempotency marker and the queue.
  await putTask(api, receiver, 'marked');
  const post = () =>
    api.post('/events', { eventPattern: 'marked', requestBody: 1 }, { headers: { 'idempotency-key': 'k' } });
  await stack.fail({ function: 'ingest', service: 'sqs', when: 'before', effect: 'deny', times: 1 });
  expect([(await post()).status, (await post()).status]).toEqual([500, 202]);
  await reads(api, '/tasks/marked', { totalSuccessfulExecutions: 1 });

  // Writes that succeed and report a failure, which the SDK repeats.
  await putTask(api, receiver, 'repeated', { repeatMax: 2 });
  await stack.fail({ action: 'PutItem', contains: 'repeated', when: 'after', effect: 'error', times: 2 });
  await send(api, 'repeated', { requestBody: 1 });
  await reads(api, '/tasks/repeated', { totalSuccessfulExecutions: 1, totalExecutions: 1, status: 'ACTIVE' });

  // The older of two debounced events comes back after the newer has fired.
  await putTask(api, receiver, 'window', { ...SECONDS, eventDelayValue: 0.2, eventDelayDebounce: true });
  await stack.fail({ function: 'trigger', contains: 'SUBTASK#', when: 'before', effect: 'deny', times: 1 });
  const faults = stack.faulted.length;
  await send(api, 'window', { requestBody: 'older' });
  await eventually(() => expect(stack.faulted.length).toBe(faults + 1));
  await send(api, 'window', { requestBody: 'newer' });
  await eventually(async () => expect(await stack.messages('events')).toEqual([]));
  await reads(api, '/tasks/window', { totalSuccessfulExecutions: 1 });

  expect(['/marked', '/repeated', '/window'].map(bodiesAt)).toEqual([[1], [1], ['newer']]);
  expect(await stack.deadLetters()).toEqual([]);
});

test('the sweeper makes up for lost wake-ups, and floods nothing', async ({ ownStack, receiver }) => {
  const stack = await ownStack();
  const { api } = stack;
  receiver.handle(({ url, headers }) =>
    url === '/retry' && headers['hookwheel-attempt'] === '1' ? 500 : 200,
  );
  await putTask(api, receiver, 'timer', { delay: '5m' });
  await putTask(api, receiver, 'delayed', { eventDelayValue: 5 });
  await putTask(api, receiver, 'retry', { retryDelay: '5m' });
  await sendAll(api, [{ eventPattern: 'delayed' }, { eventPattern: 'retry' }]);
  await reads(api, '/tasks/retry', { totalErrors: 1 });
  await listed(api, '/tasks/delayed/subtasks', 1);

  for (const queue of ['events', 'deliveries', 'direct'] as const) await stack.purge(queue);
  await stack.advanceClock(8 * MINUTE);

  await listed(api, '/deliveries?status=SUCCEEDED', 3);
  for (const _ of range(3)) await stack.advanceClock(20 * MINUTE);
  await sleep(500);
  expect(receiver.requests).toHaveLength(4);

  // A delivery that makes no progress for an hour.
  await stack.fail({ function: 'delivery', service: 'dynamodb', when: 'before', effect: 'deny' });
  await stack.fail({ function: 'delivery', service: 'sqs', when: 'before', effect: 'deny' });
  // A fork's goes through trigger.
  await api.post('/tasks/timer/trigger', { forkId: 'f' });
  await listed(api, '/deliveries?status=PENDING', 1);
  for (const _ of range(30)) await stack.advanceClock(2 * MINUTE);
  const copies = [...(await stack.messages('deliveries')), ...(await stack.deadLetters())];
  expect(copies.filter(({ body }) => body.includes('"timer"')).length).toBeLessThanOrEqual(5);
});

test('an attempt whose worker dies is made again, with the same id', async ({ ownStack, receiver }) => {
  const stack = await ownStack();
  receiver.handle(({ index }) => (index ? 200 : never()));
  await putTask(stack.api, receiver, 't', { requestTimeout: '60s', retryLimit: 0 });
  await sendAll(
    stack.api,
    range(3).map(() => ({ eventPattern: 't' })),
  );
  const [lost] = await receiver.waitFor(1);
  await listed(stack.api, '/deliveries', 3);

  await stack.kill();
  await stack.start();
  await sleep(500);
  expect(receiver.requests, 'the lease is still live').toHaveLength(1);
  await stack.advanceClock(2 * MINUTE);

  await listed(stack.api, '/deliveries?status=SUCCEEDED', 3);
  const repeats = receiver.requests.filter(
    ({ headers }) => headers['webhook-id'] === lost.headers['webhook-id'],
  );
  expect([repeats.length, receiver.requests.length]).toEqual([2, 4]);
});

test('a counter is added to once, though the SDK repeats the write after another', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack({ recordCalls: true });
  const { api } = stack;
  await putTask(api, receiver, 't', { concurrency: true });
  await send(api, 't');
  await reads(api, '/tasks/t', { totalExecutions: 1 });
  const first = await eventually(() => {
    const found = stack.calls.find(
      ({ action, input }) => action === 'UpdateItem' && JSON.stringify(input).includes('STATS#'),
    );
    expect(found).toBeDefined();
    return found!;
  });
  await send(api, 't');
  await reads(api, '/tasks/t', { totalExecutions: 2 });

  const repeat = new DynamoDBClient(awsSettings(stack)).send(new UpdateItemCommand(first.input as any));

  await expect(repeat).rejects.toThrow(ConditionalCheckFailedException);
  await reads(api, '/tasks/t', { totalExecutions: 2, totalSuccessfulExecutions: 2 });
});
