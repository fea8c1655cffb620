import { gate, listed, putTask, QUICK_RETRIES, range, reads, send, sendAll } from '../fixtures/steps.ts';
import {
  BACKING_OFF,
  bodiesAt,
  deliveryOf,
  inStatus,
  letOthersRun,
  patch,
  PATIENT,
  post,
  pull,
  pullSome,
  sendBodies,
  settle,
  SLOW_RETRIES,
  sorted,
} from '../outages/steps.ts';
import { type Api, describe, expect, type Receiver, test } from '../support/index.ts';

const ORDERED = { ordered: true, ...QUICK_RETRIES };

/** Makes the task `t`, whose first delivery, `head`, is backing off with 0 and 1 behind it. All else succeeds. */
async function stickHead(api: Api, receiver: Receiver, event: object = {}): Promise<any> {
  receiver.handle(({ index }) => (index ? 200 : 500));
  await putTask(api, receiver, 't', { ordered: true, ...SLOW_RETRIES });
  const [eventId] = await sendBodies(api, ['head', 0, 1], event);
  await inStatus(api, 'PENDING', 3);
  return deliveryOf(api, eventId, BACKING_OFF);
}

describe('an ordered task', () => {
  test.concurrent(
    'finishes each event before the next, retries included, sent one by one or in a batch',
    async ({ api, receiver }) => {
      const failsOnce = (body: number): boolean => body % 5 === 0;
      receiver.handle(({ body, headers }) =>
        failsOnce(body) && headers['hookwheel-attempt'] === '1' ? 500 : 200,
      );
      await putTask(api, receiver, 't', ORDERED);

      for (const requestBody of range(3)) await send(api, 't', { requestBody });
      await sendBodies(api, range(8).slice(3));
      await api.post('/tasks/t/trigger', { requestBody: 8 });

      await inStatus(api, 'SUCCEEDED', 9);
      expect(bodiesAt(receiver)).toEqual(range(9).flatMap((n) => (failsOnce(n) ? [n, n] : [n])));
      expect(receiver.maxInFlight).toBe(1);
    },
  );

  test.concurrent(
    'keeps the order of a long list of events, of which a refused event and a duplicate are no part',
    async ({ api, receiver }) => {
      await putTask(api, receiver, 't', { ...ORDERED, batch: { size: 55, wait: '1h' } });
      const events = range(55).map((n) => ({ eventPattern: 't', requestBody: n, idempotencyKey: `k${n}` }));
      await sendAll(api, events.slice(0, 1));

      const reply = await api.post('/batch/events', {
        events: events.toSpliced(3, 0, { ...events[0]!, eventPattern: '' }),
      });

      expect(reply.body.items.slice(0, 4)).toMatchObject([{ duplicate: true }, {}, {}, { status: 422 }]);
      const [request] = await receiver.waitFor(1);
      expect(request.body.events.map(({ body }: any) => body)).toEqual(range(55));
    },
  );

  test.concurrent(
    "keeps the order of a source's webhooks, for each key of forkIdPath",
    async ({ api, receiver }) => {
      const { body: source } = await api.put('/sources/s', { provider: 'none' });
      await putTask(api, receiver, 't', { ...ORDERED, eventPattern: '*', source: 's', forkIdPath: 'key' });
      receiver.handle(({ index }) => (index ? 200 : 500));

      for (const n of range(8)) await api.post(source.url, { key: n % 2 ? 'odd' : 'even', n }, { key: null });

      await inStatus(api, 'SUCCEEDED', 8);
      const arrived = receiver.requests.slice(1).map(({ body }) => body);
      expect(arrived.filter(({ key }) => key === 'even').map(({ n }) => n)).toEqual([0, 2, 4, 6]);
      expect(arrived.filter(({ key }) => key === 'odd').map(({ n }) => n)).toEqual([1, 3, 5, 7]);
    },
  );

  test.concurrent(
    'shares its events with other tasks, ordered or not, and judges them by its conditions',
    async ({ api, receiver }) => {
      const conditionFilter = { not: { any: [{ path: 'skip', operator: 'EXISTS' }] } };
      await putTask(api, receiver, 'picky', { ...ORDERED, eventPattern: ['t', '*'], conditionFilter });
      await putTask(api, receiver, 't', ORDERED);
      await putTask(api, receiver, 'plain', { eventPattern: 't' });

      await sendBodies(api, [{ n: 0 }, { n: 1, skip: true }, { n: 2 }]);

      await inStatus(api, 'SUCCEEDED', 8);
      const at = (path: string) =>
        receiver.requests.filter(({ url }) => url === path).map(({ body }) => body.n);
      expect([at('/picky'), at('/t'), sorted(at('/plain'))]).toEqual([[0, 2], range(3), range(3)]);
    },
  );

  test.concurrent(
    "sends a rule's requests in the order returned, and ignores an event's own delay",
    async ({ api, receiver }) => {
      receiver.handle(({ index }) => (index === 1 ? 500 : 200));
      await putTask(api, receiver, 't', { ...ORDERED, ruleId: 'split' });
      const splitInto = (bodies: number[]) => ({ requests: bodies.map((requestBody) => ({ requestBody })) });

      await sendBodies(api, [splitInto(range(11))], { eventDelay: '1h' });
      await sendBodies(api, [splitInto([]), splitInto([11])], { debounce: '1h' });

      await inStatus(api, 'SUCCEEDED', 12);
      expect(bodiesAt(receiver)).toEqual([0, 1, ...range(12).slice(1)]);
    },
  );

  test.concurrent(
    'goes on after a delivery that has failed for good, or whose rule has',
    async ({ api, receiver }) => {
      receiver.handle(({ body }) => (body === 'bad' ? 500 : 200));
      await putTask(api, receiver, 't', { ...ORDERED, retryLimit: 1 });

      await sendBodies(api, ['bad']);
      await sendBodies(api, ['unruly'], { ruleId: 'throws' });
      await sendBodies(api, ['good']);

      await inStatus(api, 'SUCCEEDED', 1);
      await inStatus(api, 'FAILED', 2);
      expect(bodiesAt(receiver)).toEqual(['bad', 'bad', 'good']);
    },
  );

  test.concurrent('waits for a late acknowledgement before the next event', async ({ api, receiver }) => {
    receiver.handle(({ index }) => (index ? 200 : 202));
    await putTask(api, receiver, 't', { ...ORDERED, ackTimeout: '1h' });
    await sendBodies(api, range(2));
    const [{ headers }] = await receiver.waitFor(1);
    await inStatus(api, 'PENDING', 1);
    await letOthersRun(api);
    expect(bodiesAt(receiver)).toEqual([0]);

    await api.post(headers['hookwheel-ack-url']!);

    await inStatus(api, 'SUCCEEDED', 2);
  });

  test.concurrent.for(['enable', 'recover'])(
    'holds its line in a halt, skips nothing, and goes on after %s',
    async (verb, { api, receiver }) => {
      receiver.handle(({ index }) => (index ? 200 : verb === 'enable' ? 410 : 500));
      await putTask(api, receiver, 't', { ...ORDERED, retryLimit: 0, maxErrors: 1 });
      await sendBodies(api, ['gone', 0, 1]);
      await reads(api, '/tasks/t', { status: 'MAX-ERRORS-REACHED' });
      await sendBodies(api, [2]);
      await inStatus(api, 'PENDING', 3);
      await letOthersRun(api);
      expect(bodiesAt(receiver)).toEqual(['gone']);

      await post(api, `/tasks/t/${verb}`);

      const again = verb === 'recover' ? ['gone'] : [];
      await inStatus(api, 'SUCCEEDED', 3 + again.length);
      expect(bodiesAt(receiver)).toEqual(['gone', 0, 1, 2, ...again]);
    },
  );

  test.concurrent('keeps its order through a pause', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', ORDERED);
    await post(api, '/tasks/t/pause');
    await sendBodies(api, range(4));
    await inStatus(api, 'PENDING', 4);

    await Promise.all([post(api, '/tasks/t/resume'), sendBodies(api, [4, 5])]);

    await inStatus(api, 'SUCCEEDED', 6);
    expect(bodiesAt(receiver)).toEqual(range(6));
  });

  test.concurrent(
    'gives a consumer one event of each fork at a time, and the same again after a nack',
    async ({ api }) => {
      await api.put('/tasks/t', { eventPattern: 't', pull: true, ackTimeout: '1h', ...ORDERED });
      await sendBodies(api, ['a0', 'a1'], { forkId: 'a' });
      await inStatus(api, 'PENDING', 2);

      const held = await pullSome(api);
      await sendBodies(api, ['b0', 'b1'], { forkId: 'b' });
      const beside = await pullSome(api);
      expect([...held, ...beside].map(({ body }) => body)).toEqual(['a0', 'b0']);
      expect(await pull(api)).toEqual([]);

      await settle(api, 'nack', held[0]);
      const again = await pullSome(api);
      await settle(api, 'ack', again[0]);
      const next = await pullSome(api);
      await settle(api, 'ack', beside[0]);
      expect([...again, ...next, ...(await pullSome(api))].map(({ body }) => body)).toEqual([
        'a0',
        'a1',
        'b1',
      ]);
    },
  );

  test.concurrent("puts a broadcast in its place in each fork's line", async ({ api, receiver }) => {
    await putTask(api, receiver, 't', ORDERED);
    const events = [
      ['a', 0],
      ['b', 1],
      [undefined, 2],
      ['a', 3],
      ['c', 4],
      [undefined, 5],
      ['b', 6],
    ];

    await sendAll(
      api,
      events.map(([forkId, requestBody]) => ({ eventPattern: 't', forkId, requestBody })),
    );

    await inStatus(api, 'SUCCEEDED', 12);
    expect([null, 'a', 'b', 'c'].map((forkId) => bodiesAt(receiver, forkId))).toEqual([
      [2, 5],
      [0, 2, 3, 5],
      [1, 2, 5, 6],
      [4, 5],
    ]);
  });
});

describe('a stuck head', () => {
  test.concurrent(
    'holds up its own fork and no other, until it is retried now',
    async ({ api, receiver }) => {
      const head = await stickHead(api, receiver, { forkId: 'stuck' });

      await sendBodies(api, range(3), { forkId: 'free' });
      await inStatus(api, 'SUCCEEDED', 3);
      expect(bodiesAt(receiver, 'stuck')).toEqual(['head']);
      await post(api, `/deliveries/${head.id}/retry`, { now: true });

      await inStatus(api, 'SUCCEEDED', 6);
      expect(bodiesAt(receiver, 'stuck')).toEqual(['head', 'head', 0, 1]);
    },
  );

  test.concurrent(
    'lets the line go on when it is cancelled, without one that was cancelled behind it',
    async ({ api, receiver }) => {
      const head = await stickHead(api, receiver);
      const [eventId] = await sendBodies(api, ['cancelled', 2]);
      await post(api, `/deliveries/${(await deliveryOf(api, eventId)).id}/cancel`);

      await post(api, `/deliveries/${head.id}/cancel`);

      await inStatus(api, 'SUCCEEDED', 3);
      expect(bodiesAt(receiver)).toEqual(['head', 0, 1, 2]);
    },
  );

  test.concurrent(
    'is not overtaken by one behind it that is retried now, and keeps its place in a recover',
    async ({ api, receiver }) => {
      await stickHead(api, receiver);
      const [eventId] = await sendBodies(api, [2]);

      await post(api, `/deliveries/${(await deliveryOf(api, eventId)).id}/retry`, { now: true });

      await letOthersRun(api);
      expect(bodiesAt(receiver)).toEqual(['head']);
      await post(api, '/tasks/t/recover');
      await inStatus(api, 'SUCCEEDED', 4);
      expect(bodiesAt(receiver)).toEqual(['head', 'head', 0, 1, 2]);
    },
  );

  test.concurrent('does not hold up the line after a disable has cancelled it', async ({ api, receiver }) => {
    await stickHead(api, receiver);

    await post(api, '/tasks/t/disable');
    await post(api, '/tasks/t/enable');
    await sendBodies(api, [2, 3]);

    await inStatus(api, 'SUCCEEDED', 2);
    await inStatus(api, 'CANCELLED', 3);
    expect(bodiesAt(receiver)).toEqual(['head', 2, 3]);
  });
});

describe('the back of the line', () => {
  /** Delivers 0 to 4, and then holds `waiting` in a pause. Answers the first five's ids. */
  async function deliverThenHold(api: Api, receiver: Receiver): Promise<string[]> {
    await putTask(api, receiver, 't', ORDERED);
    const ids = await sendBodies(api, range(5));
    await inStatus(api, 'SUCCEEDED', 5);
    await post(api, '/tasks/t/pause');
    await sendBodies(api, ['waiting']);
    await inStatus(api, 'PENDING', 1);
    return ids;
  }

  async function release(api: Api, receiver: Receiver, count: number): Promise<unknown[]> {
    await sendBodies(api, ['last']);
    await post(api, '/tasks/t/resume');
    await receiver.waitFor(5 + count);
    return bodiesAt(receiver).slice(5);
  }

  test.concurrent(
    'is joined by a retry by hand, a replay and a scheduled execution',
    async ({ api, receiver }) => {
      const ids = await deliverThenHold(api, receiver);

      await post(api, `/deliveries/${(await deliveryOf(api, ids[3])).id}/retry`);
      await patch(api, '/tasks/t', { delay: '1ms', requestBody: 'scheduled' });
      await inStatus(api, 'PENDING', 3);
      await api.post(`/events/${ids[1]}/replay`);

      expect(await release(api, receiver, 5)).toEqual(['waiting', 3, 'scheduled', 1, 'last']);
    },
  );

  test.concurrent('is joined by a bulk replay, oldest first', async ({ api, receiver }) => {
    await deliverThenHold(api, receiver);
    await listed(api, '/events', 6);

    await post(api, '/batch/replay', { eventPattern: 't' });

    expect(await release(api, receiver, 8)).toEqual(['waiting', ...range(5), 'waiting', 'last']);
  });

  test.concurrent('is joined by a bulk retry, oldest first', async ({ api, receiver }) => {
    await deliverThenHold(api, receiver);

    await post(api, '/batch/retry', { status: 'SUCCEEDED' });

    expect(await release(api, receiver, 7)).toEqual(['waiting', ...range(5), 'last']);
  });
});

describe('turning ordered', () => {
  test.concurrent('on while work waits loses nothing, and orders what follows', async ({ api, receiver }) => {
    const { opened, open } = gate();
    receiver.handle(() => opened);
    await putTask(api, receiver, 't', { concurrency: 2, ...PATIENT });
    await sendBodies(api, ['a', 'b', 'c', 'd']);
    await sendBodies(api, ['delayed'], { eventDelay: '1s' });
    await receiver.waitFor(2);

    await patch(api, '/tasks/t', { ordered: true, concurrency: 1 });
    await sendBodies(api, range(5));
    open();

    await inStatus(api, 'SUCCEEDED', 10);
    const bodies = bodiesAt(receiver);
    expect(bodies.filter((body) => typeof body === 'number')).toEqual(range(5));
    expect(sorted(bodies)).toEqual([...range(5), 'a', 'b', 'c', 'd', 'delayed']);
  });

  test.concurrent('off lets the line pass a stuck head, which keeps its retry', async ({ api, receiver }) => {
    const head = await stickHead(api, receiver, { forkId: 'f' });

    await patch(api, '/tasks/t', { ordered: false });

    await inStatus(api, 'SUCCEEDED', 2);
    await post(api, `/deliveries/${head.id}/retry`, { now: true });
    await inStatus(api, 'SUCCEEDED', 3);
    expect(sorted(bodiesAt(receiver))).toEqual([0, 1, 'head', 'head']);
  });

  test.concurrent('on and off while events come loses and repeats nothing', async ({ api, receiver }) => {
    await putTask(api, receiver, 't');

    for (const round of range(4)) {
      const bodies = range(3).map((index) => round * 3 + index);
      await Promise.all([sendBodies(api, bodies), patch(api, '/tasks/t', { ordered: round % 2 === 0 })]);
    }

    await inStatus(api, 'SUCCEEDED', 12);
    expect(sorted(bodiesAt(receiver))).toEqual(range(12));
  });
});
