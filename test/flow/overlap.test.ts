import { gate, listed, putTask, reads } from '../fixtures/steps.ts';
import { eventually, expect, test } from '../support/index.ts';

test('repeatOverlap skip passes occurrences over, uncounted, while the last is unfinished', async ({
  api,
  receiver,
}) => {
  const { opened, open } = gate();
  receiver.handle(() => opened);
  const task = { every: '1s', repeatOverlap: 'skip', repeatMax: 2, concurrency: true, requestTimeout: '60s' };
  await putTask(api, receiver, 't', task);
  const [{ time }] = await receiver.waitFor(1);

  await eventually(async () => {
    expect(Date.parse((await api.get('/tasks/t')).body.scheduledDate)).toBeGreaterThan(time + 2000);
  });

  await listed(api, '/deliveries', 1);
  open();
  await reads(api, '/tasks/t', { status: 'MAX-REPEAT-REACHED', totalSuccessfulExecutions: 2 });
  expect(receiver.maxInFlight).toBe(1);
});
