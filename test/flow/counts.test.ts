import { Ledger, sum } from '../bench/units.ts';
import { listed, putTask, range, reads, send, sendAll } from '../fixtures/steps.ts';
import { describe, eventually, expect, test } from '../support/index.ts';

const USED_UP = { status: 'MAX-REPEAT-REACHED' };

describe.concurrent('repeatMax', () => {
  test('is counted anew once it has been cleared, for forks too', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { repeatMax: 1 });
    for (const forkId of [undefined, 'follows', 'own']) await api.post('/tasks/t/trigger', { forkId });
    await receiver.waitFor(3);
    await api.patch('/tasks/t?forkId=own', { repeatMax: 1 });

    for (const repeatMax of [null, 1]) await api.patch('/tasks/t', { repeatMax });

    expect((await api.get('/tasks/t?forkId=own')).body).toMatchObject(USED_UP);
    for (const repeatMax of [0, 1]) await api.patch('/tasks/t?forkId=own', { repeatMax });
    await send(api, 't');
    await receiver.waitFor(6);
    await listed(api, '/forks?status=MAX-REPEAT-REACHED', 2);
    await reads(api, '/tasks/t', USED_UP);
  });

  test('keeps its count when it is raised', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { repeatMax: 1 });
    await send(api, 't');
    await receiver.waitFor(1);

    await api.patch('/tasks/t', { repeatMax: 2 });
    await send(api, 't');

    await reads(api, '/tasks/t', { ...USED_UP, totalExecutions: 2 });
  });

  test('counts 300 events at once exactly, for under 12 write units each', async ({ ownStack, receiver }) => {
    const stack = await ownStack({ recordCalls: true });
    const { api } = stack;
    await putTask(api, receiver, 't', { repeatMax: 290, concurrency: true });
    const batch = range(100).map(() => ({ eventPattern: 't' }));

    await Promise.all(range(3).map(() => sendAll(api, batch)));

    await receiver.waitFor(290);
    await eventually(async () => expect(await stack.messages('events')).toEqual([]));
    await listed(api, '/deliveries', 290);
    const ledger = new Ledger();
    const writes = stack.calls.filter(({ input }) => (input as any).Item?.pk.S.startsWith('TASK#'));
    const units = sum(writes.map((call) => ledger.charge(call).write));
    expect(units).toBeGreaterThan(30);
    expect(units / 300).toBeLessThan(12);
    expect(stack.logs.filter(({ text }) => text.includes('conflicting writes')).length).toBe(0);
  });
});
