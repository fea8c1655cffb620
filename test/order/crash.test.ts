import { MINUTE } from '../../lib/model/time/duration.ts';
import { putTask, QUICK_RETRIES, range, send, sendAll } from '../fixtures/steps.ts';
import { idle } from '../outages/steps.ts';
import { expect, never, test } from '../support/index.ts';

const KEYS = ['a', 'b', 'c'];
const EVENTS = 12;

/** An attempt that was cut short is repeated, and must be so before anything later. */
function withoutRepeats<T>(values: T[]): T[] {
  return values.filter((value, index) => JSON.stringify(value) !== JSON.stringify(values[index - 1]));
}

test('each key keeps its order, alone and in batches, through failing attempts and a kill -9', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack();
  const { api } = stack;
  const fields = { eventPattern: 't', ordered: true, ...QUICK_RETRIES, retryLimit: 50 };
  await putTask(api, receiver, 'single', fields);
  await putTask(api, receiver, 'batched', { ...fields, batch: { size: 3, wait: '7d' } });
  const eventsOf = (numbers: number[]) =>
    numbers.flatMap((requestBody) => KEYS.map((forkId) => ({ eventPattern: 't', forkId, requestBody })));
  const accepted: string[] = [];
  let isKilled = false;
  receiver.handle(({ index, url, headers, body }) => {
    if (index % 5 === 4) return 500;
    if (!isKilled && url === '/single' && body === 2) return never();
    accepted.push(`${url} ${headers['webhook-id']}`);
    return 200;
  });

  for (const event of eventsOf(range(3))) await send(api, 't', event);
  await receiver.waitFor(1, { where: ({ body }) => body === 2 });
  await sendAll(api, eventsOf(range(8).slice(3)));
  await stack.kill();
  isKilled = true;
  await stack.start();
  await sendAll(stack.api, eventsOf(range(EVENTS).slice(8)));

  // The leases and claims of the dead workers end only with time.
  for (let moves = 0; new Set(accepted).size < KEYS.length * (EVENTS + EVENTS / 3); moves++) {
    expect(moves).toBeLessThan(10);
    await idle(stack);
    await stack.advanceClock(MINUTE);
    await idle(stack);
  }

  for (const key of KEYS) {
    const at = (path: string) =>
      receiver.requests
        .filter(({ url, headers }) => url === path && headers['hookwheel-fork-id'] === key)
        .map(({ body }) => body.events?.map((event: any) => event.body) ?? body);
    expect(withoutRepeats(at('/single')), key).toEqual(range(EVENTS));
    expect(withoutRepeats(at('/batched')).flat(), key).toEqual(range(EVENTS));
  }
  expect(await stack.deadLetters()).toEqual([]);
});
