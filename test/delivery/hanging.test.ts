import { gate, listed, putTask, range, send } from '../fixtures/steps.ts';
import { eventually, expect, type OwnStack, test } from '../support/index.ts';

const notesHang = ({ calls }: OwnStack) =>
  calls.some(
    ({ action, input }) => action === 'UpdateItem' && JSON.stringify(input).includes('SLOT#hanging'),
  );

test.for([
  ['across its forks', (index: number) => ({ forkId: `f${index}` }), false],
  ['with no limit of its own', () => ({}), true],
] as const)(
  'a task whose attempts hang leaves invocations for others, %s',
  async ([, eventOf, concurrency], { ownStack, receiver, newReceiver }) => {
    const stack = await ownStack({ maxConcurrency: 3, shortPath: true, recordCalls: true, autoSweep: false });
    const { api } = stack;
    const [other, healthy] = [api.inNamespace('other'), await newReceiver()];
    const { opened, open } = gate();
    receiver.handle(() => opened);
    await putTask(api, receiver, 'hangs', { requestTimeout: '60s', retryLimit: 0, concurrency });
    await putTask(other, healthy, 'healthy');

    await send(api, 'hangs', eventOf(0));
    await eventually(() => expect(notesHang(stack)).toBe(true));
    // One by one, so that each would take an invocation of its own.
    for (const index of range(11)) {
      await send(api, 'hangs', eventOf(index + 1));
      await listed(api, '/deliveries', index + 2);
    }
    await send(other, 'healthy');

    await healthy.waitFor(1);
    await listed(api, '/deliveries?status=FAILED', 0, 0);
    open();
    await listed(api, '/deliveries?status=SUCCEEDED', 12);
    expect(receiver.requests).toHaveLength(12);
  },
);
