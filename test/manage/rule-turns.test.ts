import { Turns } from '../../lib/engine/executions/rules/turns.ts';
import { gate, putTask, range, send } from '../fixtures/steps.ts';
import { describe, eventually, expect, test } from '../support/index.ts';

/** Calls named `namespace/task`, which run until they are ended. */
function calls() {
  const turns = new Turns();
  const started: string[] = [];
  const ends: (() => void)[] = [];
  const settle = () => new Promise((done) => setImmediate(done));
  return {
    started,
    add: async (names: string[]) => {
      for (const name of names) {
        const [namespace = '', taskId = ''] = name.split('/');
        void turns.take({ namespace, taskId }, () => {
          const { opened, open } = gate();
          started.push(name);
          ends.push(open);
          return opened;
        });
      }
      await settle();
    },
    endOldest: async () => {
      ends.shift()?.();
      await settle();
    },
  };
}

describe('rule threads', () => {
  test('are kept from one task for its neighbours, and from one namespace for the others', async () => {
    const { add, started } = calls();

    await add(range(30).map(() => 'a/busy'));
    expect(started).toHaveLength(8);
    await add(range(24).map((n) => `a/${n}`));
    await add(['b/t', 'b/t', 'c/t', 'd/t']);

    expect(started.slice(8)).toEqual(['a/0', 'a/1', 'b/t', 'c/t']);
  });

  test('go to whoever has the fewest, until every call has run', async () => {
    const { add, endOldest, started } = calls();
    await add([...range(20).map(() => 'a/t'), ...range(20).map(() => 'b/t')]);

    for (const _ of range(8)) await endOldest();
    expect(started.slice(-8).filter((name) => name === 'b/t').length).toBeOneOf([4, 5]);

    for (const _ of range(32)) await endOldest();
    expect(started).toHaveLength(40);
  });

  test("run another namespace's rule ahead of a line of slow ones", async ({ api, receiver }) => {
    const other = api.inNamespace(`${api.namespace}-other`);
    const { opened, open } = gate();
    receiver.handle(({ url }) => (url === '/quick' ? 200 : opened.then(() => 200)));
    await putTask(other, receiver, 'quick', { ruleId: 'asks' });
    await Promise.all(
      range(24).map((n) => putTask(api, receiver, `t${n}`, { eventPattern: 'e', ruleId: 'asks' })),
    );
    await Promise.all(range(4).map(() => send(api, 'e')));
    await receiver.waitFor(8);

    await send(other, 'quick');

    const place = await eventually(() => {
      expect(receiver.requests.map(({ url }) => url)).toContain('/quick');
      return receiver.requests.findIndex(({ url }) => url === '/quick');
    });
    open();
    // Of 96. A slow call that runs out of time lets the next start, so a busy machine moves this back a little.
    expect(place).toBeLessThan(60);
    await eventually(() => expect(receiver.requests).toHaveLength(97));
  });

  test('are given back by a call that throws', async () => {
    const turns = new Turns();
    const fail = () => turns.take({ namespace: 'a', taskId: 't' }, () => Promise.reject(new Error('late')));

    const outcomes = await Promise.allSettled(range(20).map(fail));

    expect(outcomes.filter(({ status }) => status === 'rejected')).toHaveLength(20);
  });
});
