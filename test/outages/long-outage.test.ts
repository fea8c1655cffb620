/** What takes days. It is one test, since each stack with a clock of its own costs seconds. */
import { SNSClient, SubscribeCommand } from '@aws-sdk/client-sns';
import { CreateQueueCommand, SQSClient } from '@aws-sdk/client-sqs';
import { randomBytes } from 'node:crypto';
import { DAY, HOUR, MINUTE, SECOND } from '../../lib/model/time/duration.ts';
import { listAll, listed, putTask, range, reads, sendAll } from '../fixtures/steps.ts';
import { awsSettings, eventually, expect, type OwnStack, type Receiver, test } from '../support/index.ts';
import { bodiesAt, idle, inStatus, post, sendBodies, sorted } from './steps.ts';

async function subscribeToNotifications(stack: OwnStack): Promise<() => Promise<any[]>> {
  const QueueName = 'notifications';
  const queue = async () => (await stack.queues()).find(({ name }) => name === QueueName)!;
  await new SQSClient(awsSettings(stack)).send(new CreateQueueCommand({ QueueName }));
  await new SNSClient(awsSettings(stack)).send(
    new SubscribeCommand({
      TopicArn: stack.notificationsTopicArn,
      Protocol: 'sqs',
      Endpoint: (await queue()).arn,
    }),
  );
  return async () => (await queue()).messages.map(({ body }) => JSON.parse(JSON.parse(body).Message));
}

async function advance(stack: OwnStack, ms: number): Promise<void> {
  await idle(stack);
  await stack.advanceClock(ms);
  await idle(stack);
}

async function nextProbeAt({ api }: OwnStack): Promise<number> {
  return Date.parse((await api.get('/tasks/t')).body.breakerState.nextProbeAt);
}

/** Moves to the next probe, and answers how long the breaker then means to wait, to five minutes. */
async function probe(stack: OwnStack, receiver: Receiver): Promise<number> {
  const [before, dueAt] = [receiver.requests.length, await nextProbeAt(stack)];
  await advance(stack, dueAt - stack.now() + SECOND);
  await receiver.waitFor(before + 1);
  await idle(stack);
  expect(receiver.requests).toHaveLength(before + 1);
  return Math.floor(((await nextProbeAt(stack)) - dueAt) / (5 * MINUTE)) * 5;
}

async function rideOutADay(stack: OwnStack, receiver: Receiver): Promise<void> {
  const { api } = stack;
  const notifications = await subscribeToNotifications(stack);
  const common = { namespace: api.namespace, taskId: 't', at: expect.any(String) };
  const opened = { ...common, type: 'task.breaker-opened' };
  receiver.handle(() => 503);
  await putTask(api, receiver, 't', { breaker: { cooldown: '10m', maxCooldown: '1h' }, retryLimit: 2 });
  await sendBodies(api, range(10));
  await eventually(async () => expect(await notifications()).toMatchObject([opened]));
  await idle(stack);

  const waits: number[] = [];
  for (const _ of range(4)) waits.push(await probe(stack, receiver));
  expect(waits).toEqual([20, 40, 60, 60]);

  const before = receiver.requests.length;
  for (const step of range(6)) {
    await sendBodies(api, [10 + step], { forkId: `f${step % 2}` });
    await advance(stack, 4 * HOUR);
  }
  expect(receiver.requests.length - before).toBeLessThanOrEqual(6);
  await inStatus(api, 'PENDING', 16);

  const failed = receiver.requests.length;
  receiver.handle(() => 200);
  await advance(stack, HOUR + MINUTE);

  await inStatus(api, 'SUCCEEDED', 16);
  expect(sorted(bodiesAt(receiver).slice(failed))).toEqual(range(16));
  await reads(api, '/tasks/t', { status: 'ACTIVE', breakerState: null });
  await eventually(async () =>
    expect(await notifications()).toMatchObject([opened, { ...common, type: 'task.breaker-closed' }]),
  );
}

async function stayPausedForMonths(stack: OwnStack, receiver: Receiver): Promise<void> {
  const api = stack.api.inNamespace('paused');
  const large = randomBytes(6000).toString('base64');
  const kinds = { plain: {}, unlimited: { concurrency: true }, ordered: { ordered: true } };
  for (const [id, fields] of Object.entries({ ...kinds, batched: { batch: { size: 2 } } })) {
    await putTask(api, receiver, id, { eventPattern: 't', forkTtl: '1d', ...fields });
    await post(api, `/tasks/${id}/pause`);
  }
  await sendAll(api, [
    { eventPattern: 't', requestBody: large, forkId: 'f' },
    ...range(3).map((requestBody) => ({ eventPattern: 't', requestBody, forkId: 'f' })),
  ]);
  const waiting = await inStatus(api, 'PENDING', 14);
  await advance(stack, 10 * MINUTE);

  const from = stack.calls.length;
  for (const minutes of [1, 4, 16, 64]) await advance(stack, minutes * MINUTE);

  const calls = stack.calls.slice(from).filter((call) => call.function);
  // The sweeper's look at its index is the same for any number of deliveries.
  expect(calls.filter(({ input }) => (input as any).IndexName !== 'due')).toEqual([]);
  expect(calls.length).toBeGreaterThan(0);

  // Longer than the logs are kept, and than the bucket keeps an object that nothing renews.
  for (const _ of range(9)) await advance(stack, 7 * DAY);
  await listed(api, '/events', 0);
  expect(await listAll(api, '/deliveries?status=PENDING&order=asc')).toMatchObject(
    waiting.map(({ id }) => ({ id, attemptCount: 0 })),
  );
  for (const id of [...Object.keys(kinds), 'batched']) await post(api, `/tasks/${id}/resume`);

  await inStatus(api, 'SUCCEEDED', 14);
  const bodies = bodiesAt(receiver).flatMap((body) => body.events?.map((each: any) => each.body) ?? [body]);
  expect(sorted(bodies)).toEqual(sorted(range(4).flatMap(() => [large, ...range(3)])));
}

/** The counter that numbers an ordered task's events has expired by then, and a last batch's wake-up is late. */
async function comeBackLater(stack: OwnStack, receiver: Receiver): Promise<() => Promise<void>> {
  const api = stack.api.inNamespace('later');
  await putTask(api, receiver, 'ordered', { eventPattern: 't', ordered: true });
  const noAfter = new Date(stack.now() + HOUR).toISOString();
  await putTask(api, receiver, 'ending', { eventPattern: 'last', batch: { wait: '7d' }, noAfter });
  for (const forkId of ['a', 'b']) await sendBodies(api, ['first'], { forkId });
  await sendAll(api, [{ eventPattern: 'last', requestBody: 'in time' }]);
  await receiver.waitFor(2);
  await advance(stack, 2 * HOUR);
  expect((await receiver.waitFor(3))[2]!.body).toMatchObject({ events: [{ body: 'in time' }] });
  return async () => {
    await sendBodies(api, ['to all']);
    await receiver.waitFor(6);
    expect(bodiesAt(receiver, 'b')).toEqual(['first', 'to all']);
  };
}

test('a breaker rides out a day with doubling waits, and a pause outlasts the logs at no cost', async ({
  ownStack,
  newReceiver,
}) => {
  const stack = await ownStack({ recordCalls: true });

  await rideOutADay(stack, await newReceiver());
  const broadcastAgain = await comeBackLater(stack, await newReceiver());
  await stayPausedForMonths(stack, await newReceiver());
  await broadcastAgain();

  expect(await stack.deadLetters()).toEqual([]);
});
