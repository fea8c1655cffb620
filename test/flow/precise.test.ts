/** `precise`. How late its timers are is for the benchmark to show. */
import { MINUTE } from '../../lib/model/time/duration.ts';
import { listed, putTask, range, send } from '../fixtures/steps.ts';
import { eventually, expect, test } from '../support/index.ts';

test('each kind of timer of a precise task is woken before its time, to wait out the rest', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack({ autoSweep: false, recordCalls: true });
  const { api } = stack;
  const precise = true;
  receiver.handle(({ url }) => (url === '/retry' ? 500 : 200));
  await putTask(api, receiver, 'once', { precise, delay: '10m' });
  await putTask(api, receiver, 'repeat', { precise, every: '10m' });
  await putTask(api, receiver, 'long', { precise, delay: '30m' });
  await putTask(api, receiver, 'patched', { delay: '10m' });
  expect((await api.patch('/tasks/patched', { precise })).body.precise).toBe(true);
  const waits = {
    delay: { eventDelay: '10m' },
    window: { debounce: '10m' },
    batch: { batch: { wait: '10m' } },
    retry: { retryDelay: '10m' },
  };
  for (const [id, fields] of Object.entries(waits)) {
    await putTask(api, receiver, id, { precise, ...fields });
    await send(api, id);
  }
  const ids = ['once', 'repeat', 'patched', ...Object.keys(waits)];

  /** Those for which a delayed wake-up has been sent that is to be slept out. */
  const wokenEarly = (): string[] =>
    stack.calls
      .flatMap(({ input }: any) => input.Entries ?? [])
      .map(({ MessageBody, DelaySeconds }: any) => ({ ...JSON.parse(MessageBody), DelaySeconds }))
      .filter(({ precise: flag, DelaySeconds }) => flag && DelaySeconds > 0)
      .map(({ key, lane }) => lane?.taskId ?? key.pk.split('#')[2]);
  await eventually(() => expect(wokenEarly()).toEqual(expect.arrayContaining(ids)));
  const once = stack.calls
    .flatMap(({ input }: any) => input.Entries ?? [])
    .find(({ MessageBody }) => MessageBody.includes('#once'));
  expect(once.DelaySeconds).toBeLessThan(600);

  expect(await stack.schedules()).toHaveLength(1);
  await api.patch('/tasks/long', { precise: false });
  await api.delete('/tasks/long');
  expect(await stack.schedules()).toEqual([]);

  await stack.advanceClock(13 * MINUTE);
  await listed(api, '/deliveries?status=SUCCEEDED', 6);
  expect(receiver.requests.filter(({ url }) => url === '/patched')).toHaveLength(1);
});

test('a precise timer is not early, though its wake-up is', async ({ api, receiver }) => {
  const start = Date.now() + 1500;
  const times = range(5).map((index) => start + index * 230);
  for (const [index, time] of times.entries()) {
    const scheduledDate = new Date(time).toISOString();
    await putTask(api, receiver, String(index), { precise: true, scheduledDate, repeatMax: index % 2 });
  }

  const requests = await receiver.waitFor(times.length);

  expect(requests.filter(({ url, time }) => time < times[Number(url.slice(1))]!)).toEqual([]);
  expect((await putTask(api, receiver, 'plain')).precise).toBe(false);
  expect((await api.patch('/tasks/plain', { precise: 'very' })).body.errors).toMatchObject([
    { path: 'precise' },
  ]);
});
