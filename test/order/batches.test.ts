import {
  bulk,
  isSignedBy,
  listed,
  putTask,
  QUICK_RETRIES,
  range,
  reads,
  send,
  sendAll,
} from '../fixtures/steps.ts';
import {
  BACKING_OFF,
  bodiesAt,
  deliveryOf,
  idle,
  inStatus,
  letOthersRun,
  patch,
  post,
  pullSome,
  sendBodies,
  settle,
  SLOW_RETRIES,
  sorted,
} from '../outages/steps.ts';
import { type Api, describe, eventually, expect, type Receiver, test } from '../support/index.ts';

const MIB = 1024 * 1024;

/** Only its size closes it within a test. */
const ofSize = (size: number) => ({ batch: { size, wait: '1h' } });

const bodiesIn = ({ events }: any): any[] => events.map(({ body }: any) => body);

const batchesAt = (receiver: Receiver, forkId?: string | null): any[][] =>
  bodiesAt(receiver, forkId).map(bodiesIn);

/** Waits until one batch is open, with this many events. */
async function collected(api: Api, eventCount: number, path = '/tasks/t/subtasks'): Promise<any> {
  return (await reads(api, path, { items: [{ eventCount }] })).items[0];
}

describe('a batch', () => {
  test.concurrent(
    'is one signed delivery of its events, oldest first, which each of them finds',
    async ({ api, receiver }) => {
      await putTask(api, receiver, 't', { ...ofSize(3), eventPattern: 'e.*' });

      const ids: string[] = [];
      for (const n of range(3)) ids.push(await send(api, `e.${n}`, { requestBody: { n } }));

      const [request] = await receiver.waitFor(1);
      const events = await Promise.all(ids.map(async (id) => (await api.get(`/events/${id}`)).body));
      expect(request.body).toEqual({
        events: events.map(({ id, createdAt }, n) => ({
          id,
          eventPattern: `e.${n}`,
          createdAt,
          body: { n },
        })),
      });
      expect(request.headers).toMatchObject({
        'content-type': 'application/json',
        'hookwheel-event-count': '3',
      });
      expect(request.headers).not.toHaveProperty('hookwheel-event-id');
      expect(isSignedBy((await api.get('/secret')).body.secret, request)).toBe(true);
      const delivery = {
        id: request.headers['webhook-id'],
        status: 'SUCCEEDED',
        eventId: null,
        eventCount: 3,
      };
      for (const id of ids) await deliveryOf(api, id, delivery);
      await listed(api, `/deliveries?eventId=${ids[0]}&status=FAILED`, 0);
      await reads(api, '/tasks/t', { totalExecutions: 1, totalSuccessfulExecutions: 1 });
    },
  );

  test.concurrent('goes at its size, and each event is in exactly one', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', ofSize(10));

    await Promise.all(range(5).map((part) => sendBodies(api, range(35).slice(part * 7, part * 7 + 7))));

    await receiver.waitFor(3);
    await collected(api, 5);
    await sendBodies(api, range(40).slice(35));
    await inStatus(api, 'SUCCEEDED', 4);
    expect(batchesAt(receiver).map(({ length }) => length)).toEqual([10, 10, 10, 10]);
    expect(sorted(batchesAt(receiver).flat())).toEqual(range(40));
    await listed(api, '/tasks/t/subtasks', 0);
  });

  test.concurrent(
    'goes before it would pass 2 MiB, and an event too large to share one goes alone',
    async ({ api, receiver }) => {
      await putTask(api, receiver, 't', { ...ofSize(100), ordered: true });
      const sizes = [0.8 * MIB, 0.8 * MIB, 0.8 * MIB, 2 * MIB - 64, 1].map(Math.floor);

      for (const size of sizes) await send(api, 't', { requestBody: 'x'.repeat(size) });

      await receiver.waitFor(3);
      await collected(api, 1);
      expect(batchesAt(receiver).map((bodies) => bodies.map(({ length }) => length))).toEqual([
        sizes.slice(0, 2),
        [sizes[2]],
        [sizes[3]],
      ]);
    },
  );

  test.concurrent.for([{ wait: '1s' }, { quiet: '1s' }, { quiet: '1h', wait: '1s' }])(
    'of %o goes by itself with every event, and the next event opens another',
    async (batch, { api, receiver }) => {
      await putTask(api, receiver, 't', { batch });

      for (const bodies of [range(3), [3]]) {
        const ids = await sendBodies(api, bodies);
        for (const id of ids) await deliveryOf(api, id, { status: 'SUCCEEDED' });
      }

      expect(sorted(batchesAt(receiver).flat())).toEqual(range(4));
      expect(batchesAt(receiver).at(-1)).toEqual([3]);
    },
  );

  test.concurrent.for([
    { batch: { wait: '1h' }, hours: 1, isPutOff: false },
    { batch: { quiet: '1h' }, hours: 1, isPutOff: true },
    { batch: { quiet: '7d' }, hours: 168, isPutOff: false },
  ])(
    'of $batch is listed as a subtask that a later event puts off: $isPutOff',
    async (row, { api, receiver }) => {
      await putTask(api, receiver, 't', { batch: row.batch });
      const [eventId] = await sendBodies(api, [0]);
      const first = await collected(api, 1);

      await sendBodies(api, [1]);

      const second = await collected(api, 2);
      expect(first).toMatchObject({ taskId: 't', forkId: null, eventId });
      expect(Date.parse(first.dueAt) - Date.parse(first.createdAt)).toBe(row.hours * 3_600_000);
      expect([second.id, second.dueAt > first.dueAt]).toEqual([first.id, row.isPutOff]);
    },
  );

  test.concurrent(
    'of true goes by itself, and no sooner than 10 seconds after its first event',
    async ({ api, receiver }) => {
      await putTask(api, receiver, 't', { batch: true });

      const [eventId] = await sendBodies(api, [0]);

      const { createdAt } = await deliveryOf(api, eventId, { status: 'SUCCEEDED', eventCount: 1 });
      const [event] = bodiesAt(receiver)[0].events;
      expect(Date.parse(createdAt) - Date.parse(event.createdAt)).toBeGreaterThanOrEqual(10_000);
    },
  );

  test.concurrent('supersedes nothing, and is retried with the same bytes', async ({ api, receiver }) => {
    receiver.handle(({ index }) => (index ? 200 : 500));
    await putTask(api, receiver, 't', { batch: { quiet: '100ms' }, ...SLOW_RETRIES });
    const [first] = await sendBodies(api, ['first']);
    const { id } = await deliveryOf(api, first, BACKING_OFF);

    const [second] = await sendBodies(api, ['second']);

    await deliveryOf(api, second, { status: 'SUCCEEDED' });
    await deliveryOf(api, first, BACKING_OFF);
    await post(api, `/deliveries/${id}/retry`, { now: true });
    await reads(api, `/deliveries/${id}`, { status: 'SUCCEEDED' });
    await post(api, `/deliveries/${id}/retry`);
    const [original, , ...repeats] = await receiver.waitFor(4);
    expect(repeats.map(({ text }) => text)).toEqual([original.text, original.text]);
  });

  test.concurrent('that was skipped in a halt is sent whole by recover', async ({ api, receiver }) => {
    receiver.handle(({ index }) => (index ? 200 : 410));
    await putTask(api, receiver, 't', ofSize(2));
    await sendBodies(api, [0, 1]);
    await reads(api, '/tasks/t', { status: 'MAX-ERRORS-REACHED' });
    await sendBodies(api, [2, 3]);
    await inStatus(api, 'SKIPPED', 1);

    await post(api, '/tasks/t/recover');

    await inStatus(api, 'SUCCEEDED', 2);
    expect(sorted(batchesAt(receiver).slice(1))).toEqual([
      [0, 1],
      [2, 3],
    ]);
  });

  test.concurrent(
    'has the events that meet the conditions, and is what a rule sees',
    async ({ api, receiver }) => {
      const conditionFilter = { not: { any: [{ path: 'skip', operator: 'EXISTS' }] } };
      await putTask(api, receiver, 't', { ...ofSize(2), conditionFilter, ruleId: 'wrap' });

      const [, skipped] = await sendBodies(api, [{ n: 0 }, { skip: true }, { n: 2 }]);

      const [{ body }] = await receiver.waitFor(1);
      expect(bodiesIn(body.wrapped)).toEqual([{ n: 0 }, { n: 2 }]);
      await listed(api, `/deliveries?eventId=${skipped}`, 0);
    },
  );

  test.concurrent("ignores its events' request overrides and delays", async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { ...ofSize(2), requestHeaders: { 'x-from': 'task' } });

    await sendBodies(api, [0, 1], {
      requestUrl: `${receiver.url}/elsewhere`,
      requestMethod: 'PUT',
      requestHeaders: { 'x-from': 'event' },
      ruleId: 'drop',
      eventDelay: '1h',
    });

    const [request] = await receiver.waitFor(1);
    expect(request).toMatchObject({ url: '/t', method: 'POST', headers: { 'x-from': 'task' } });
    expect(bodiesIn(request.body)).toEqual([0, 1]);
  });

  test.concurrent(
    'has the parsed data of each event, with its digits, or else its bytes',
    async ({ api, receiver }) => {
      const { body: source } = await api.put('/sources/s', { provider: 'none' });
      await putTask(api, receiver, 't', { ...ofSize(3), eventPattern: '*', source: 's' });
      const binary = Buffer.from([0xff, 0, 0xfe]);
      const webhooks = {
        'application/json': '{"id": 1152921506151679042}',
        'application/x-www-form-urlencoded': 'a=1',
        'application/octet-stream': binary,
      };

      for (const [type, bytes] of Object.entries(webhooks))
        await api.post(source.url, bytes, { key: null, headers: { 'content-type': type } });

      const [{ text, body }] = await receiver.waitFor(1);
      expect(text).toContain('"body":{"id":1152921506151679042}');
      expect(body.events.slice(1)).toMatchObject([
        { body: { a: '1' } },
        { bodyBase64: binary.toString('base64') },
      ]);
      expect(body.events[2]).not.toHaveProperty('body');
    },
  );

  test.concurrent(
    'is collected by each fork for itself, broadcasts included, at a size that it may patch',
    async ({ api, receiver }) => {
      await putTask(api, receiver, 't', ofSize(2));
      for (const forkId of ['a', 'b']) await sendBodies(api, [forkId], { forkId });
      await listed(api, '/tasks/t/subtasks', 2);
      await patch(api, '/tasks/t?forkId=b', ofSize(3));

      const [broadcast] = await sendBodies(api, ['all']);
      await collected(api, 2, '/tasks/t/subtasks?forkId=b');
      await sendBodies(api, ['more'], { forkId: 'b' });

      await listed(api, `/deliveries?eventId=${broadcast}&status=SUCCEEDED`, 2);
      expect([batchesAt(receiver, 'a'), batchesAt(receiver, 'b')]).toEqual([
        [['a', 'all']],
        [['b', 'all', 'more']],
      ]);
      expect(await collected(api, 1)).toMatchObject({ forkId: null, eventId: broadcast });
    },
  );

  test.concurrent('takes a replayed event again, and a duplicate only once', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', ofSize(2));
    const once = { eventPattern: 't', requestBody: 0, idempotencyKey: 'k' };
    await sendAll(api, [once]);
    const [eventId] = await sendAll(api, [once]);
    await sendBodies(api, [1]);
    await inStatus(api, 'SUCCEEDED', 1);

    await api.post(`/events/${eventId}/replay`);
    await sendBodies(api, [2]);

    await listed(api, `/deliveries?eventId=${eventId}&status=SUCCEEDED`, 2);
    expect(batchesAt(receiver)).toEqual([
      [0, 1],
      [0, 2],
    ]);
  });

  test.concurrent('is one item for a consumer', async ({ api }) => {
    await api.put('/tasks/t', {
      eventPattern: 't',
      pull: true,
      ackTimeout: '1h',
      ordered: true,
      ...ofSize(2),
    });
    await sendBodies(api, range(4));

    const first = await pullSome(api);
    await settle(api, 'ack', first[0]);
    const second = await pullSome(api);

    expect([first, second].map((items) => items.map(({ body }) => bodiesIn(body)))).toEqual([
      [[0, 1]],
      [[2, 3]],
    ]);
  });

  test.concurrent(
    'of an ordered task follows the one before, retries included',
    async ({ api, receiver }) => {
      receiver.handle(({ index }) => (index ? 200 : 500));
      await putTask(api, receiver, 't', { ...ofSize(4), ...QUICK_RETRIES, ordered: true });

      for (const requestBody of range(3)) await send(api, 't', { requestBody });
      await sendBodies(api, range(20).slice(3));

      await inStatus(api, 'SUCCEEDED', 5);
      expect(batchesAt(receiver).flat()).toEqual([...range(4), ...range(20)]);
    },
  );

  test.concurrent('is closed in a pause, and waits', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', ofSize(2));
    await post(api, '/tasks/t/pause');

    await sendBodies(api, range(4));

    await inStatus(api, 'PENDING', 2);
    expect(receiver.requests).toEqual([]);
    await post(api, '/tasks/t/resume');
    await inStatus(api, 'SUCCEEDED', 2);
    expect(sorted(batchesAt(receiver).flat())).toEqual(range(4));
  });
});

describe('an open batch', () => {
  test.concurrent.for(['cancel', 'disable'])(
    'is dropped by a %s, and the next starts empty',
    async (verb, { api, receiver }) => {
      await putTask(api, receiver, 't', ofSize(3));
      await sendBodies(api, ['dropped', 'dropped'], { forkId: 'f' });
      await collected(api, 2);

      if (verb === 'cancel') expect(await bulk(api, 'DELETE', '/tasks/t/subtasks')).toBe(1);
      else for (const each of ['disable', 'enable']) await post(api, `/tasks/t/${each}`);

      await listed(api, '/tasks/t/subtasks', 0);
      await sendBodies(api, range(3), { forkId: 'f' });
      await inStatus(api, 'SUCCEEDED', 1);
      expect(batchesAt(receiver)).toEqual([range(3)]);
    },
  );

  test.concurrent.for([{ batch: false }, { batch: null }, ofSize(2), { batch: { wait: '1ms' } }])(
    'goes after the change %j',
    async (change, { api, receiver }) => {
      await putTask(api, receiver, 't', ofSize(10));
      await sendBodies(api, [0, 1], { forkId: 'f' });
      await collected(api, 2);

      await patch(api, '/tasks/t', change);

      await inStatus(api, 'SUCCEEDED', 1);
      expect(batchesAt(receiver)).toEqual([[0, 1]]);
    },
  );

  test.concurrent('stays open through a PUT that keeps batch', async ({ api, receiver }) => {
    const task = await putTask(api, receiver, 't', ofSize(3));
    await sendBodies(api, [0, 1]);
    await collected(api, 2);

    await api.put('/tasks/t', { ...task, ordered: true });
    await letOthersRun(api);
    await sendBodies(api, [2]);

    await inStatus(api, 'SUCCEEDED', 1);
    expect(batchesAt(receiver)).toEqual([range(3)]);
  });

  test.concurrent(
    'of an ordered task goes before the events that follow the end of batching',
    async ({ api, receiver }) => {
      await putTask(api, receiver, 't', { ...ofSize(10), ordered: true });
      await sendBodies(api, [0, 1]);
      await collected(api, 2);

      await patch(api, '/tasks/t', { batch: false });
      await sendBodies(api, [2, 3]);

      await inStatus(api, 'SUCCEEDED', 3);
      expect(bodiesAt(receiver)).toMatchObject([{ events: [{ body: 0 }, { body: 1 }] }, 2, 3]);
    },
  );
});

test('an event whose write was repeated is listed once while its batch collects', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack();
  const { api } = stack;
  await putTask(api, receiver, 't', ofSize(10));
  await stack.fail({
    function: 'trigger',
    action: 'UpdateItem',
    contains: 'lastAt',
    when: 'after',
    effect: 'drop',
    times: 1,
  });

  await sendBodies(api, range(3));
  await idle(stack);

  expect(stack.faulted).toHaveLength(1);
  await collected(api, 3);
});

describe('turning batch', () => {
  const eventsAt = (receiver: Receiver) =>
    bodiesAt(receiver).flatMap((body) => (body.events ? bodiesIn(body) : [body]));

  test.concurrent('on loses neither a waiting delivery nor a delayed event', async ({ api, receiver }) => {
    await putTask(api, receiver, 't');
    await post(api, '/tasks/t/pause');
    await sendBodies(api, [0]);
    await inStatus(api, 'PENDING', 1);
    await sendBodies(api, [1], { eventDelay: '2s' });
    await letOthersRun(api);

    await patch(api, '/tasks/t', { batch: { wait: '100ms' } });
    const [last] = await sendBodies(api, [2]);
    await post(api, '/tasks/t/resume');

    await deliveryOf(api, last, { status: 'SUCCEEDED', eventId: null });
    await eventually(() => expect(sorted(eventsAt(receiver))).toEqual(range(3)));
  });

  test.concurrent('on and off while events come loses and repeats nothing', async ({ api, receiver }) => {
    await putTask(api, receiver, 't');

    for (const round of range(4)) {
      const bodies = range(4).map((index) => round * 4 + index);
      await Promise.all([
        sendBodies(api, bodies),
        patch(api, '/tasks/t', round % 2 ? { batch: false } : ofSize(3)),
      ]);
    }

    await eventually(() => expect(sorted(eventsAt(receiver))).toEqual(range(16)));
  });
});
