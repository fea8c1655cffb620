/** What traces write, and for how long it stays. */
import { DAY } from '../../lib/model/time/duration.ts';
import { bulk, putTask, send } from '../fixtures/steps.ts';
import { idle } from '../outages/steps.ts';
import { scan } from '../release/sample/storage.ts';
import { eventually, expect, test } from '../support/index.ts';
import { delivered, over, traced } from './steps.ts';

test('an event that delivers writes no trace, one that is queued says so, and a trace goes with its event', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack({ autoSweep: false });
  const { api } = stack;
  const traceItems = async () =>
    (await scan(stack, stack.env.LOGS_TABLE)).filter(({ pk }) => pk.startsWith('TRACE#'));
  await putTask(api, receiver, 'one');
  await putTask(api, receiver, 'ordered', { ordered: true });
  await putTask(api, receiver, 'forked');
  for (const id of ['pair-a', 'pair-b']) await putTask(api, receiver, id, { eventPattern: 'pair' });
  await putTask(api, receiver, 'picky', over(1));

  for (const name of ['one', 'ordered']) await traced(api, await send(api, name), delivered());
  await traced(api, await send(api, 'forked', { forkId: 'a' }), delivered());
  await traced(api, (await api.post('/tasks/ordered/trigger')).body.id, delivered());
  await traced(api, await send(api, 'pair'), delivered(), delivered());
  await idle(stack);
  expect(await traceItems()).toEqual([]);

  await stack.fail({
    function: 'trigger',
    action: 'PutItem',
    contains: '"taskId":{"S":"pair-b"}',
    when: 'before',
    effect: 'deny',
  });
  const halfDone = await send(api, 'pair');
  await eventually(async () =>
    expect((await api.get(`/events/${halfDone}/trace`)).body).toMatchObject({
      processed: false,
      outcomes: [delivered()],
    }),
  );
  await api.delete('/tasks/pair-b');
  await stack.clearFaults();
  await eventually(async () => {
    await stack.advanceClock(5000);
    expect((await api.get(`/events/${halfDone}/trace`)).body.processed).toBe(true);
  });

  const filtered = await send(api, 'picky');
  await traced(api, filtered, { outcome: 'FILTERED' });
  await idle(stack);
  await stack.advanceClock(29 * DAY);
  await traced(api, filtered, { outcome: 'FILTERED' });
  expect(await traceItems()).not.toEqual([]);
  await bulk(api, 'DELETE', '/logs');
  expect(await traceItems()).toEqual([]);
});
