/** What takes hours or days, on stacks whose clocks are moved. */
import { randomBytes } from 'node:crypto';
import { DAY, HOUR, MINUTE } from '../../lib/model/time/duration.ts';
import { listAll, listed, putTask, range, reads, send, sendAll } from '../fixtures/steps.ts';
import { idle } from '../outages/steps.ts';
import { eventually, expect, test } from '../support/index.ts';

test('long timers go through Scheduler, are exact, and leave no pile', async ({ ownStack, receiver }) => {
  const stack = await ownStack();
  const { api } = stack;
  for (const index of range(60)) {
    await putTask(api, receiver, 'far', { eventPattern: null, delay: `${300 + ((index * 37) % 60)}d` });
  }
  const { scheduledDate } = await putTask(api, receiver, 'far', { eventPattern: null, delay: '365d' });
  expect(await stack.schedules()).toHaveLength(1);

  await stack.advanceClock(Date.parse(scheduledDate) - stack.now() - HOUR);
  // A message that is in flight when the clock moves comes again, and arms a second wake-up.
  await idle(stack);
  expect(await stack.schedules()).toHaveLength(1);
  await stack.advanceClock(HOUR - 4 * MINUTE);
  await eventually(async () => expect(await stack.messages('direct')).toMatchObject([{ state: 'delayed' }]));
  expect(receiver.requests).toEqual([]);
  await stack.advanceClock(Date.parse(scheduledDate) - stack.now() - 1000);

  const [delivery] = await listed(api, '/deliveries?status=SUCCEEDED', 1);
  expect(delivery.attempts[0].startedAt >= scheduledDate).toBe(true);
  for (const _ of range(3)) await stack.advanceClock(5 * MINUTE);
  expect([receiver.requests.length, await stack.schedules()]).toEqual([1, []]);
});

test('a repeat fires once after an outage, and keeps its grid', async ({ ownStack, receiver }) => {
  const stack = await ownStack();
  const { scheduledDate } = await putTask(stack.api, receiver, 't', {
    repeatInterval: 1,
    repeatUnit: 'hours',
  });

  await stack.advanceClock(10.5 * HOUR);

  const next = new Date(Date.parse(scheduledDate) + 10 * HOUR).toISOString();
  await reads(stack.api, '/tasks/t', { scheduledDate: next, totalSuccessfulExecutions: 1 });
  await listed(stack.api, '/deliveries', 1);
});

test('a burst gives each key its last event, on one timer each', async ({ ownStack, receiver }) => {
  const stack = await ownStack();
  const { api } = stack;
  await putTask(api, receiver, 't', { forkIdPath: 'key', eventDelayValue: 10, eventDelayDebounce: true });

  await sendAll(
    api,
    range(1000).map((n) => ({ eventPattern: 't', requestBody: { key: n % 20, n } })),
  );
  await eventually(async () => {
    const messages = await stack.messages('events');
    expect(messages.map(({ state }) => state)).toEqual(range(20).map(() => 'delayed'));
  }, 120_000);
  await stack.advanceClock(11 * MINUTE);

  await listed(api, '/deliveries?status=SUCCEEDED', 20);
  expect(receiver.requests.map(({ body }) => body.n).sort((a, b) => a - b)).toEqual(
    range(20).map((n) => 980 + n),
  );
});

test('logs and finished one-offs expire, and a delayed body outlives them', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack({ logRetentionDays: 1 });
  const { api } = stack;
  const requestBody = randomBytes(20_000).toString('hex');
  await putTask(api, receiver, 'once', { eventPattern: null, delay: '0s' });
  await putTask(api, receiver, 'later', { eventDelayValue: 60, eventDelayUnit: 'days' });
  const eventId = await send(api, 'later', { requestBody });
  await listed(api, '/tasks/later/subtasks', 1);
  await reads(api, '/tasks/once', { totalSuccessfulExecutions: 1, status: 'MAX-REPEAT-REACHED' });

  for (const _ of range(14)) await stack.advanceClock(4 * DAY);

  expect((await api.get(`/events/${eventId}`)).status).toBe(404);
  expect([await listAll(api, '/events'), await listAll(api, '/deliveries')]).toEqual([[], []]);
  expect(await listed(api, '/tasks', 1)).toMatchObject([{ id: 'later' }]);
  await stack.advanceClock(4 * DAY);
  const [, late] = await receiver.waitFor(2);
  expect(late!.body).toBe(requestBody);
});
