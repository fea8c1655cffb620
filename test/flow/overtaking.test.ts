/** Events that are processed in another order than they were accepted in. */
import { gate, listAll, listed, putTask, range, reads, SECONDS, send, sendAll } from '../fixtures/steps.ts';
import { describe, eventually, expect, type OwnStack, type Receiver, test } from '../support/index.ts';

const FORK = '/tasks/t?forkId=f';
const forFork = (fields: object) => ({ eventPattern: 't', forkId: 'f', ...fields });
const OVERWRITE = forkOnly({ forkOverwrite: true });
const FIVE = range(5).map((requestBody) => forFork({ requestBody }));

function forkOnly(fields: object = {}): object {
  return forFork({ forkOnly: true, ...fields });
}

const bodiesAt = ({ requests }: Receiver): unknown[] => requests.map(({ body }) => body);

describe.concurrent('forkOverwrite', () => {
  test.for([
    ['at once', {}],
    ['after a delay', { ...SECONDS, eventDelayValue: 0.5 }],
  ] as const)('lets the five events behind it arrive %s', async ([, fields], { api, receiver }) => {
    await putTask(api, receiver, 't', fields);
    await sendAll(api, [forkOnly()]);
    await listed(api, '/forks', 1);

    await sendAll(api, [OVERWRITE, ...FIVE]);
    await listed(api, '/deliveries?status=SUCCEEDED', 5);
    for (const event of [OVERWRITE, ...FIVE]) await api.post('/events', event);

    await listed(api, '/deliveries?status=SUCCEEDED', 10);
    expect(receiver.requests).toHaveLength(10);
  });

  test("voids older work, and waits for the fork's attempt in flight", async ({ api, receiver }) => {
    const { opened, open } = gate();
    receiver.handle(() => opened);
    await putTask(api, receiver, 't', { requestTimeout: '60s' });
    await sendAll(api, [forFork({ requestBody: 'running' })]);
    await receiver.waitFor(1);
    await sendAll(api, [forFork({ requestBody: 'waiting' }), forFork({ eventDelayValue: 10 })]);
    await listed(api, '/deliveries', 2);
    await listed(api, '/tasks/t/subtasks', 1);

    await sendAll(api, [forFork({ forkOverwrite: true, requestBody: 'new' })]);

    await listed(api, '/tasks/t/subtasks', 0);
    await reads(api, '/deliveries?order=asc', {
      items: [{ status: 'RUNNING' }, { status: 'CANCELLED', reason: 'deleted' }, { status: 'PENDING' }],
    });
    open();
    await listed(api, '/deliveries?status=SUCCEEDED', 2);
    expect([bodiesAt(receiver), receiver.maxInFlight]).toEqual([['running', 'new'], 1]);
    const [cancelled] = await listAll(api, '/deliveries?status=CANCELLED');
    await api.post(`/deliveries/${cancelled.id}/retry`);
    expect((await receiver.waitFor(3))[2]?.body).toBe('waiting');
  });
});

test("a send key's forkOverwrite leaves the owner's disable and patch", async ({ api, receiver }) => {
  await putTask(api, receiver, 't');
  await sendAll(api, [forFork({})]);
  await reads(api, FORK, { totalSuccessfulExecutions: 1 });
  await api.patch(FORK, { description: 'mine' });
  await api.post('/tasks/t/disable?forkId=f');
  const sender = api.withKey((await api.post('/keys', { role: 'send' })).body.key);

  await sendAll(sender, [OVERWRITE]);
  await reads(api, FORK, { totalExecutions: 0, status: 'DISABLED', description: 'mine' });
  await sendAll(api, [OVERWRITE]);

  await reads(api, FORK, { status: 'ACTIVE', description: null });
});

test('a broadcast reaches the forks that the same batch makes before it', async ({ api, receiver }) => {
  await putTask(api, receiver, 't', { concurrency: true });
  const making = (ids: string[]) => ids.map((forkId) => forkOnly({ forkId }));

  await sendAll(api, [...making(['a', 'b']), { eventPattern: 't', requestBody: 1 }]);
  await listed(api, '/deliveries?status=SUCCEEDED', 3);
  await sendAll(api, [...making(['c', 'd']), { eventPattern: 't', requestBody: 2 }]);

  await listed(api, '/deliveries?status=SUCCEEDED', 8);
  const seen = receiver.requests.map(({ body, headers }) => `${body}${headers['hookwheel-fork-id'] ?? ''}`);
  expect(seen.sort()).toEqual(['1', '1a', '1b', '2', '2a', '2b', '2c', '2d']);
});

/** A namespace in which an event can be held up: it has its id, and is not queued until it is sent again. */
function scene(stack: OwnStack, namespace: string) {
  const api = stack.api.inNamespace(namespace);
  const holdUp = async (event: object): Promise<() => Promise<void>> => {
    const post = () => api.post('/events', event, { headers: { 'idempotency-key': JSON.stringify(event) } });
    const call = { function: 'ingest', action: 'SendMessageBatch', contains: namespace };
    await stack.fail({ ...call, when: 'before', effect: 'deny', times: 1 });
    expect((await post()).status).toBeGreaterThanOrEqual(500);
    return async () => expect((await post()).status).toBe(202);
  };
  /** Until this many events have been through the trigger function. */
  const processed = (count: number) =>
    eventually(async () => {
      const matched = stack.logs.filter(({ text }) => text.includes('"matched"') && text.includes(namespace));
      expect(matched.length).toBeGreaterThanOrEqual(count);
      const queued = [...(await stack.messages('direct')), ...(await stack.messages('events'))].filter(
        ({ state }) => state !== 'delayed',
      );
      expect(JSON.stringify(queued)).not.toContain(namespace);
    });
  return { api, holdUp, processed };
}

type Scene = ReturnType<typeof scene> & { readonly receiver: Receiver };

const HELD_UP: Record<string, (scene: Scene) => Promise<void>> = {
  async 'first-fork-and-later-fork'({ api, holdUp, processed, receiver }) {
    await putTask(api, receiver, 't');
    await send(api, 't', { requestBody: 'before' });
    const makeFirst = await holdUp(forkOnly());
    await send(api, 't', { requestBody: 'first' });
    await processed(2);
    await makeFirst();
    await listed(api, '/deliveries?taskId=t&forkId=f&status=SUCCEEDED', 1);

    const makeLater = await holdUp(forkOnly({ forkId: 'g' }));
    await send(api, 't', { requestBody: 'later' });
    await processed(4);
    await makeLater();

    await listed(api, '/deliveries?status=SUCCEEDED', 6);
    const ofG = receiver.requests.filter(({ headers }) => headers['hookwheel-fork-id'] === 'g');
    expect(ofG).toMatchObject([{ body: 'later' }]);
  },

  async 'overwrite-spares-newer-work'({ api, holdUp, processed, receiver }) {
    receiver.handle(() => 500);
    await putTask(api, receiver, 't', { retryDelay: '10m' });
    const work = [
      forFork({}),
      forFork({ eventDelayValue: 10 }),
      forFork({ eventDelayValue: 10, eventDelayDebounce: true }),
    ];
    await sendAll(api, work);
    await processed(3);
    const overwrite = await holdUp(OVERWRITE);
    const [, ...waiting] = await sendAll(api, work);
    await reads(api, FORK, { totalErrors: 2 });
    await processed(6);

    await overwrite();

    await reads(api, '/deliveries?order=asc', { items: [{ status: 'CANCELLED' }, { status: 'PENDING' }] });
    expect((await listed(api, '/tasks/t/subtasks', 2)).map(({ eventId }): string => eventId).sort()).toEqual(
      waiting,
    );
  },

  async 'older-event-after-overwrite'({ api, holdUp, processed, receiver }) {
    await putTask(api, receiver, 't', { repeatMax: 1 });
    const older = [
      await holdUp(forFork({ requestBody: 'old' })),
      await holdUp(forFork({ eventDelayValue: 10 })),
    ];
    await sendAll(api, [OVERWRITE]);
    await processed(1);

    for (const release of older) await release();
    await processed(3);
    await sendAll(api, [forFork({ requestBody: 'new' })]);

    await reads(api, '/deliveries?order=asc', { items: [{ status: 'CANCELLED' }, { status: 'SUCCEEDED' }] });
    await listed(api, '/tasks/t/subtasks', 0);
  },

  async 'repeat-max-counts-from-overwrite'({ api, holdUp, processed, receiver }) {
    await putTask(api, receiver, 't', { repeatMax: 3 });
    await sendAll(api, FIVE.slice(0, 1));
    await listed(api, '/deliveries?status=SUCCEEDED', 1);
    const overwrite = await holdUp(OVERWRITE);
    await sendAll(api, FIVE);
    await processed(6);
    await listed(api, '/deliveries?status=SUCCEEDED', 3);

    await overwrite();

    await processed(7);
    await listed(api, '/deliveries?status=SUCCEEDED', 4);
    await reads(api, FORK, { status: 'MAX-REPEAT-REACHED' });
    await listed(api, '/deliveries', 4);
  },

  async 'overwrite-of-a-disabled-fork'({ api, holdUp, processed, receiver }) {
    await putTask(api, receiver, 't');
    await sendAll(api, [forkOnly()]);
    await processed(1);
    await api.post('/tasks/t/disable?forkId=f');
    await sendAll(api, [forFork({ requestBody: 'too early' })]);
    const overwrite = await holdUp(OVERWRITE);
    await sendAll(api, FIVE);
    await processed(7);

    await overwrite();

    await listed(api, '/deliveries?status=SUCCEEDED', 5);
    expect(new Set(bodiesAt(receiver))).toEqual(new Set(range(5)));
  },

  async 'overwrite-of-a-halted-fork'({ api, holdUp, receiver }) {
    receiver.handle(({ index }) => (index ? 200 : 410));
    await putTask(api, receiver, 't');
    await sendAll(api, [forFork({})]);
    await reads(api, FORK, { status: 'MAX-ERRORS-REACHED' });
    const overwrite = await holdUp(OVERWRITE);
    await sendAll(api, FIVE);
    await listed(api, '/deliveries?status=SKIPPED', 5);

    await overwrite();

    await reads(api, FORK, { status: 'ACTIVE', totalSuccessfulExecutions: 5 });
  },

  async 'new-event-behind-a-replay'({ api, holdUp, receiver }) {
    await putTask(api, receiver, 't', { eventDelayValue: 10, eventDelayDebounce: true });
    const old = await send(api, 't', { eventDelayValue: 0, requestBody: 'old' });
    await receiver.waitFor(1);
    const sendNew = await holdUp({ eventPattern: 't', eventDelayValue: 0, requestBody: 'new' });
    await api.post(`/events/${old}/replay`);
    await receiver.waitFor(2);

    await sendNew();

    await receiver.waitFor(3);
    expect(bodiesAt(receiver)).toEqual(['old', 'old', 'new']);
  },
};

test('an event that is held up has the effect that it would have had in its turn', async ({
  ownStack,
  newReceiver,
}) => {
  const stack = await ownStack();

  await Promise.all(
    Object.entries(HELD_UP).map(async ([name, play]) =>
      play({ ...scene(stack, name), receiver: await newReceiver() }),
    ),
  );

  expect(await stack.deadLetters()).toEqual([]);
});
