/** What traces write, and what they say while a fault holds an event up. */
import { DAY } from '../../lib/model/time/duration.ts';
import { bulk, listed, putTask, range, reads, send, sendAll } from '../fixtures/steps.ts';
import { idle } from '../outages/steps.ts';
import { scan } from '../release/sample/storage.ts';
import { eventually, expect, test } from '../support/index.ts';
import { delivered, over, traced } from './steps.ts';

test('an event that delivers writes no trace, one that is held up says so, and a trace goes with its event', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack({ autoSweep: false });
  const { api } = stack;
  const traceItems = async () =>
    (await scan(stack, stack.env.LOGS_TABLE)).filter(({ pk }) => pk.startsWith('TRACE#'));
  const refuse = (contains: string) =>
    Promise.all(
      ['trigger', 'delivery'].map((name) =>
        stack.fail({ function: name, contains, when: 'before', effect: 'deny' }),
      ),
    );
  const isProcessedOnceMended = async (id: string): Promise<void> => {
    await stack.clearFaults();
    await eventually(async () => {
      await stack.advanceClock(5000);
      expect((await api.get(`/events/${id}/trace`)).body.processed).toBe(true);
    });
  };
  await putTask(api, receiver, 'one');
  await putTask(api, receiver, 'ordered', { ordered: true });
  await putTask(api, receiver, 'forked');
  await putTask(api, receiver, 'split', { ruleId: 'random' });
  for (const id of ['pair-a', 'pair-b']) await putTask(api, receiver, id, { eventPattern: 'pair' });
  await putTask(api, receiver, 'picky', over(1));

  for (const name of ['one', 'ordered']) await traced(api, await send(api, name), delivered());
  await traced(api, await send(api, 'forked', { forkId: 'a' }), delivered());
  await traced(api, await send(api, 'split'), { deliveries: [{}, {}] });
  await traced(api, (await api.post('/tasks/ordered/trigger')).body.id, delivered());
  await traced(api, await send(api, 'pair'), delivered(), delivered());
  await idle(stack);
  expect(await traceItems()).toEqual([]);

  await refuse('_001');
  const split = await send(api, 'split');
  await reads(api, `/events/${split}/trace`, { processed: false, outcomes: [delivered()] });
  await isProcessedOnceMended(split);

  await refuse('"taskId":{"S":"pair-b"}');
  const pair = await send(api, 'pair');
  await reads(api, `/events/${pair}/trace`, { processed: false, outcomes: [delivered()] });
  await api.delete('/tasks/pair-b');
  await isProcessedOnceMended(pair);

  // A large body goes to 20 forks at a time, and the message for the rest is refused.
  await sendAll(
    api,
    range(21).map((n) => ({ eventPattern: 'picky', forkId: `f${n}`, forkOnly: true })),
  );
  await listed(api, '/tasks/picky/forks', 21);
  await refuse('\\"after\\"');
  const broadcast = await send(api, 'picky', { requestBody: 'x'.repeat(140_000) });
  await reads(api, `/events/${broadcast}/trace`, {
    processed: false,
    outcomes: range(21).map(() => ({ outcome: 'FILTERED' })),
  });
  await api.post('/tasks/picky/disable');
  await isProcessedOnceMended(broadcast);

  await idle(stack);
  await stack.advanceClock(29 * DAY);
  expect((await api.get(`/events/${broadcast}/trace`)).body.outcomes).toHaveLength(21);
  await bulk(api, 'DELETE', '/logs');
  expect(await traceItems()).toEqual([]);
});
