/** What order and batches cost, in DynamoDB's write units. */
import { Ledger, sum } from '../bench/units.ts';
import { putTask, range, send } from '../fixtures/steps.ts';
import { idle } from '../outages/steps.ts';
import { expect, type OwnStack, test } from '../support/index.ts';

/** The writes that `act` causes, each with its units. */
async function writesOf(stack: OwnStack, act: () => Promise<unknown>) {
  await idle(stack);
  const from = stack.calls.length;
  await act();
  await idle(stack);
  const ledger = new Ledger();
  return stack.calls
    .map((call, index) => ({ call, index }))
    .filter(({ call }) => call.service === 'dynamodb' && call.function)
    .map(({ call, index }) => ({
      index,
      input: JSON.stringify(call.input),
      units: ledger.charge(call).write,
    }))
    .filter(({ index, units }) => index >= from && units > 0);
}

test('a plain task writes nothing for order, batches or a breaker, and a larger batch costs no more for each event', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack({ recordCalls: true, autoSweep: false });
  const { api } = stack;
  const deliverOne = async (id: string): Promise<void> => {
    const count = receiver.requests.length;
    await send(api, id);
    await receiver.waitFor(count + 1);
  };
  const unitsOfOne = async (id: string, fields: object): Promise<number> => {
    await putTask(api, receiver, id, fields);
    const samples: number[] = [];
    for (const _ of range(3)) {
      const writes = await writesOf(stack, () => deliverOne(id));
      expect(writes.filter(({ input }) => /INTAKE#|BATCHED#|SUBTASK#|#breaker#/.test(input))).toEqual([]);
      samples.push(sum(writes.map(({ units }) => units)));
    }
    // A first event costs more, and so does an attempt that a busy machine makes slow.
    return Math.min(...samples);
  };
  const unitsInBatches = async (count: number, size: number | undefined): Promise<number> => {
    const eventPattern = `batches${count}`;
    const events = range(100).map((n) => ({ requestBody: { n, text: 'x'.repeat(100) } }));
    await putTask(api, receiver, eventPattern, { batch: { size, wait: '1h' } });
    const writes = await writesOf(stack, async () => {
      await Promise.all(events.map((event) => send(api, eventPattern, event)));
      const requests = await receiver.waitFor(count, { where: ({ url }) => url === `/${eventPattern}` });
      expect(requests.map(({ body }) => body.events.length)).toEqual(range(count).map(() => 100 / count));
    });
    return sum(writes.map(({ units }) => units)) / events.length;
  };

  // The figures of docs/performance.md.
  expect(await unitsOfOne('unlimited', { concurrency: true })).toBeLessThanOrEqual(5);
  const plain = await unitsOfOne('exclusive', {});
  expect(plain).toBeLessThanOrEqual(7);
  expect(await unitsOfOne('healthy', { breaker: true })).toBe(plain);

  const [small, large] = [await unitsInBatches(5, 20), await unitsInBatches(1, undefined)];
  expect(large).toBeLessThanOrEqual(small);
  expect(small).toBeLessThan(8);
});
