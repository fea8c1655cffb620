import { DeleteObjectCommand, ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3';
import { randomBytes } from 'node:crypto';
import { MINUTE } from '../../lib/model/time/duration.ts';
import { Ledger, sum } from '../bench/units.ts';
import { bulk, listAll, listed, putTask, range, send, sendAll } from '../fixtures/steps.ts';
import { awsSettings, describe, eventually, expect, type OwnStack, test } from '../support/index.ts';

const idsOf = (items: any[]): string[] => items.map(({ id }) => id);
const keyed = (key: string) => ({ headers: { 'idempotency-key': key } });

async function drained(stack: OwnStack): Promise<void> {
  // In this order, since the direct queue hands some of its messages on.
  for (const queue of ['direct', 'events'] as const)
    await eventually(async () => expect(await stack.messages(queue)).toEqual([]), 120_000);
}

/** The read units that the api function spends on the logs. */
async function readUnits(stack: OwnStack, work: () => Promise<unknown>): Promise<number> {
  // An answer from the stack comes after its reports of the calls so far.
  await stack.queues();
  const start = stack.calls.length;
  await work();
  await stack.queues();
  const ledger = new Ledger();
  const reads = stack.calls
    .slice(start)
    .filter((call) => call.function === 'api' && ['Query', 'BatchGetItem'].includes(call.action));
  return sum(reads.map((call) => ledger.charge(call).read));
}

describe.concurrent('the history', () => {
  test("is filtered without reading other tasks' deliveries", async ({ ownStack }) => {
    const stack = await ownStack({ recordCalls: true, autoSweep: false });
    const { api } = stack;
    await api.put('/tasks/small', { pull: true, eventPattern: '*' });
    await api.put('/tasks/noisy', { pull: true, eventPattern: 'noisy', ruleId: 'split' });
    await api.put('/tasks/broken', { pull: true, eventPattern: 'broken', ruleId: 'throws' });
    await send(api, 'first');
    const fanOut = await send(api, 'noisy', { requestBody: { requests: range(300).map(() => ({})) } });
    await send(api, 'broken');
    await drained(stack);
    await bulk(api, 'POST', '/batch/cancel');
    await send(api, 'last');
    await drained(stack);
    const all = await listAll(api, '/deliveries?limit=1000');

    const filters: [filter: Record<string, string>, count: number][] = [
      [{ taskId: 'small', status: 'CANCELLED' }, 3],
      [{ taskId: 'broken', status: 'CANCELLED' }, 0],
      [{ taskId: 'broken', status: 'FAILED' }, 1],
      [{ taskId: 'noisy', status: 'FAILED' }, 0],
      [{ eventId: fanOut, taskId: 'small' }, 1],
      [{ eventId: fanOut, taskId: 'small', status: 'CANCELLED' }, 1],
      [{ eventId: fanOut, status: 'FAILED' }, 0],
    ];
    for (const [filter, count] of filters) {
      const path = `/deliveries?${new URLSearchParams(filter).toString()}`;
      const wanted = all.filter((item) =>
        Object.entries(filter).every(([name, value]) => item[name] === value),
      );
      const units = await readUnits(stack, async () =>
        expect(idsOf(await listAll(api, path)), path).toEqual(idsOf(wanted)),
      );
      expect(wanted, path).toHaveLength(count);
      expect(units, path).toBeLessThan(35);
    }

    const noisy = idsOf(all.filter(({ taskId }) => taskId === 'noisy'));
    expect(noisy).toHaveLength(300);
    const paged = '/deliveries?taskId=noisy&status=SKIPPED,FAILED,CANCELLED&limit=70';
    expect(idsOf(await listAll(api, paged))).toEqual(noisy);
    expect(idsOf(await listAll(api, `${paged}&order=asc`))).toEqual(noisy.toReversed());

    const retrying = await readUnits(stack, async () =>
      expect(await bulk(api, 'POST', '/batch/retry?taskId=small&status=CANCELLED')).toBe(3),
    );
    expect(retrying).toBeLessThan(50);
  });

  test('is replayed once under a key, and no further than where the replay began', async ({ ownStack }) => {
    const stack = await ownStack({ recordCalls: true, autoSweep: false });
    const { api } = stack;
    /** The events that a call put on the queue, in the order of its messages. */
    const replayed = async (body: object, key: string) => {
      const start = stack.calls.length;
      const reply = await api.post('/batch/replay', body, keyed(key));
      await stack.queues();
      const sent = stack.calls
        .slice(start)
        .filter((call) => call.function === 'api' && call.action === 'SendMessageBatch')
        .flatMap(({ input }) => JSON.stringify(input).match(/evt_\w{26}/g) ?? []);
      return { status: reply.status, body: reply.body, sent };
    };
    const ids = await sendAll(
      api,
      range(1005).map(() => ({ eventPattern: 'e' })),
    );

    const first = await replayed({}, 'page 1');
    await send(api, 'e');
    const second = await replayed({ cursor: first.body.cursor }, 'page 2');
    await send(api, 'e');

    expect([...first.sent, ...second.sent].sort()).toEqual(ids.toSorted());
    expect(await replayed({}, 'page 1')).toEqual({ ...first, sent: [] });
    expect(await replayed({ cursor: first.body.cursor }, 'page 2')).toEqual({ ...second, sent: [] });
    expect((await replayed({ cursor: `${first.body.cursor}x` }, 'bad')).status).toBe(422);

    const chosen = [ids[2], 'evt_none', ids[0], ids[1]];
    const byIds = await replayed({ ids: chosen }, 'ids');
    expect([byIds.sent, idsOf(byIds.body.items)]).toEqual([ids.slice(0, 3), chosen]);
    expect(await replayed({ ids: chosen }, 'ids')).toEqual({ ...byIds, sent: [] });

    // A call that fails is finished by its repeat.
    const late = await send(api, 'late');
    await stack.fail({ function: 'api', action: 'SendMessageBatch', when: 'before', effect: 'deny' });
    expect((await replayed({ eventPattern: 'late' }, 'cut')).status).toBeGreaterThanOrEqual(500);
    expect((await replayed({ ids: [late] }, 'cut ids')).body.count).toBe(0);
    await stack.clearFaults();
    await send(api, 'late');
    expect((await replayed({ eventPattern: 'late' }, 'cut')).sent).toEqual([late]);
    expect((await replayed({ ids: [late] }, 'cut ids')).sent).toEqual([late]);
  });

  test('is cleared without the large bodies, which an operator can then remove', async ({
    ownStack,
    receiver,
  }) => {
    const stack = await ownStack();
    const { api } = stack;
    const requestBody = randomBytes(6000).toString('base64');
    await putTask(api, receiver, 'later', { eventDelayValue: 1, eventDelayUnit: 'minutes' });
    await putTask(api, receiver, 'now');
    await send(api, 'later', { requestBody });
    await listed(api, '/tasks/later/subtasks', 1);

    expect(await bulk(api, 'DELETE', '/logs')).toBe(1);
    await stack.advanceClock(6 * MINUTE);
    await listed(api, '/deliveries?status=SUCCEEDED', 1);
    await drained(stack);

    const s3 = new S3Client({ ...awsSettings(stack), forcePathStyle: true });
    const list = new ListObjectsV2Command({ Bucket: stack.env.BODY_BUCKET, Prefix: `${api.namespace}/` });
    const [{ Key } = {}] = (await s3.send(list)).Contents ?? [];
    await s3.send(new DeleteObjectCommand({ Bucket: stack.env.BODY_BUCKET, Key }));
    expect((await s3.send(list)).KeyCount).toBe(0);
    await send(api, 'now', { requestBody });

    expect((await s3.send(list)).Contents).toMatchObject([{ Key }]);
    expect((await receiver.waitFor(2)).map(({ body }) => body)).toEqual([requestBody, requestBody]);
  });
});
