import { listed, putTask, send } from '../fixtures/steps.ts';
import { patch, post } from '../outages/steps.ts';
import { type ApiResponse, describe, expect, test } from '../support/index.ts';

/** Never called: no event comes for these tasks. */
const base = { eventPattern: 't', requestUrl: 'http://127.0.0.1/unused' };

type Refusal = [fields: object, path: string];

const DELAYS: Refusal[] = [
  [{ eventDelayValue: 5 }, 'eventDelayValue'],
  [{ eventDelay: '5m' }, 'eventDelay'],
  [{ debounce: '5m' }, 'debounce'],
  [{ throttle: '5m' }, 'throttle'],
];

const REFUSALS: Refusal[] = [
  [{ ordered: true, concurrency: 2 }, 'concurrency'],
  [{ ordered: true, concurrency: true }, 'concurrency'],
  ...DELAYS.flatMap(([fields, path]): Refusal[] => [
    [{ ordered: true, ...fields }, path],
    [{ batch: true, ...fields }, path],
  ]),
  [{ batch: true, requestBodyAs: 'text' }, 'requestBodyAs'],
  [{ batch: true, requestMethod: 'GET' }, 'requestMethod'],
  [{ ordered: 'yes' }, 'ordered'],
  [{ batch: 100 }, 'batch'],
  ...[0, 1001, 1.5, 'many'].map((size): Refusal => [{ batch: { size } }, 'batch.size']),
  [{ batch: { wait: 'soon' } }, 'batch.wait'],
  [{ batch: { wait: 10 } }, 'batch.wait'],
  [{ batch: { quiet: '0s' } }, 'batch.quiet'],
  [{ batch: { sise: 5 } }, 'batch.sise'],
  [{ breaker: 'on' }, 'breaker'],
  [{ breaker: { failures: 0 } }, 'breaker.failures'],
  [{ breaker: { failures: true } }, 'breaker.failures'],
  [{ breaker: { cooldown: '999ms' } }, 'breaker.cooldown'],
  [{ breaker: { cooldown: '1m', maxCooldown: '30s' } }, 'breaker.maxCooldown'],
  [{ breaker: { giveUpAfter: 'never' } }, 'breaker.giveUpAfter'],
  [{ breaker: { coolDown: '1m' } }, 'breaker.coolDown'],
];

const ACCEPTED: object[] = [
  { ordered: true, concurrency: 1 },
  { ordered: true, concurrency: false, eventDelayValue: 0, rateLimit: 5 },
  { ordered: false, batch: false, concurrency: 5, debounce: '5m' },
  { batch: { size: 1000 }, concurrency: true },
  { batch: {}, breaker: {} },
  { breaker: { cooldown: '1h' } },
];

function refusalOf({ status, body }: ApiResponse): unknown[] {
  return [status, ...(body.errors ?? []).map(({ path }: any) => path)];
}

describe.concurrent('ordered, batch and breaker', () => {
  test('are refused with the name of the bad field, and nothing is stored', async ({ api }) => {
    const replies = await Promise.all(
      REFUSALS.map(([fields]) => api.put('/tasks/t', { ...base, ...fields })),
    );

    expect(replies.map((reply, index) => [REFUSALS[index]?.[0], ...refusalOf(reply)])).toEqual(
      REFUSALS.map(([fields, path]) => [fields, 422, path]),
    );
    expect((await api.get('/tasks/t')).status).toBe(404);
  });

  test('are accepted beside fields that agree with them', async ({ api }) => {
    for (const fields of ACCEPTED) {
      const { status, text } = await api.put('/tasks/t', { ...base, ...fields });
      expect(status, `${JSON.stringify(fields)}: ${text}`).toBeLessThan(300);
    }
  });

  test('are refused in a PATCH that contradicts what the task has', async ({ api }) => {
    const pairs = [
      [{ ordered: true }, { concurrency: 2 }],
      [{ concurrency: 2 }, { ordered: true }],
      [{ debounce: '5m' }, { batch: true }],
    ];

    for (const [first, second] of pairs) {
      const { body: task } = await api.put('/tasks/t', { ...base, ...first });
      expect((await api.patch('/tasks/t', second)).status, JSON.stringify(second)).toBe(422);
      expect((await api.get('/tasks/t')).body).toEqual(task);
    }
  });

  test("are the task's to say, but for batch, and a fork cannot contradict them", async ({
    api,
    receiver,
  }) => {
    await putTask(api, receiver, 't', { ordered: true });
    await send(api, 't', { forkId: 'f', forkOnly: true });
    await listed(api, '/tasks/t/forks', 1);
    const refusals: Refusal[] = [
      [{ ordered: false }, 'ordered'],
      [{ breaker: true }, 'breaker'],
      [{ concurrency: 2 }, 'concurrency'],
      [{ eventDelayValue: 5 }, 'eventDelayValue'],
    ];

    for (const [fields, path] of refusals)
      expect(refusalOf(await api.patch('/tasks/t?forkId=f', fields))).toEqual([422, path]);

    const fork = await patch(api, '/tasks/t?forkId=f', { batch: { size: 2 } });
    expect(fork).toMatchObject({ ordered: true, batch: { size: 2 } });
    expect(await patch(api, '/tasks/t?forkId=f', fork)).toMatchObject({ ordered: true, batch: { size: 2 } });
  });

  test.for([
    {},
    { ordered: true, batch: true, breaker: true },
    { batch: { size: 5, quiet: '2s' }, breaker: { failures: 3, giveUpAfter: '1d' } },
  ])('read back as %j, and a paused task that was read can be written back', async (fields, { api }) => {
    await api.put('/tasks/t', { ...base, ...fields });
    const task = await post(api, '/tasks/t/pause');

    const replies = [await api.put('/tasks/t', task), await api.patch('/tasks/t', task)];

    expect(task).toMatchObject({ ordered: false, breakerState: null, ...fields });
    for (const { body } of replies) expect(body).toEqual({ ...task, updatedAt: expect.any(String) });
  });
});
