/** The usual size is a few pages of each shard. `SCALE=10000 npm test -- test/seeing/stats` runs the full one. */
import { DAY, HOUR, MINUTE, SECOND } from '../../lib/model/time/duration.ts';
import { bulk, listAll, listed, putTask, range, send, sendAll } from '../fixtures/steps.ts';
import { idle, post } from '../outages/steps.ts';
import { type Api, eventually, expect, test } from '../support/index.ts';
import { over } from './steps.ts';

const SIZE = Number(process.env.SCALE ?? 60);
const STEPS = { '1m': MINUTE, '1h': HOUR, '1d': DAY };
const STATUSES = ['PENDING', 'RUNNING', 'SUCCEEDED', 'FAILED', 'CANCELLED', 'SKIPPED'];

function countsOf(events: unknown[], deliveries: any[]): object {
  const durations = deliveries
    .flatMap(({ attempts }) => attempts[0]?.durationMs ?? [])
    .map((ms) => Number(ms.toPrecision(2)))
    .sort((a, b) => a - b);
  const rank = (share: number) => durations[Math.ceil((durations.length * share) / 100) - 1] ?? null;
  return {
    events: events.length,
    deliveries: Object.fromEntries(
      STATUSES.map((name) => [name, deliveries.filter(({ status }) => status === name).length]),
    ),
    durationMs: { p50: rank(50), p95: rank(95) },
  };
}

/** Gives the statistics, once they have been held against the lists. */
async function agreed(api: Api, period: string, step: keyof typeof STEPS = '1h'): Promise<any> {
  const events = await listAll(api, `/events?limit=1000&${period}`);
  const deliveries = await listAll(api, `/deliveries?limit=1000&${period}`);
  const { body } = await eventually(async () => {
    const reply = await api.get(`/stats?step=${step}&${period}`);
    expect(reply.body.complete, reply.text).toBe(true);
    return reply;
  });
  expect(body.totals).toEqual(countsOf(events, deliveries));
  for (const { start, ...counts } of body.buckets) {
    const isIn = ({ createdAt }: any) =>
      createdAt >= start && Date.parse(createdAt) < Date.parse(start) + STEPS[step];
    expect(counts, start).toEqual(countsOf(events.filter(isIn), deliveries.filter(isIn)));
  }
  const byTask = Map.groupBy(deliveries, ({ taskId }) => taskId);
  expect(body.byTask).toHaveLength(byTask.size);
  for (const { taskId, ...counts } of body.byTask) {
    const own = byTask.get(taskId)!;
    expect(counts, taskId).toEqual(countsOf([...new Set(own.map(({ eventId }) => eventId))], own));
  }
  expect(body.byEvent).toHaveLength(
    new Set([...events, ...deliveries].map(({ eventPattern }) => eventPattern)).size,
  );
  for (const { eventPattern, ...counts } of body.byEvent) {
    const isNamed = (each: any) => each.eventPattern === eventPattern;
    expect(counts, eventPattern).toEqual(countsOf(events.filter(isNamed), deliveries.filter(isNamed)));
  }
  return body;
}

const iso = (time: number): string => new Date(time).toISOString();

test(
  'the statistics agree with the lists, whatever changes after they were stored',
  { timeout: 300_000 + SIZE * 100 },
  async ({ ownStack, receiver }) => {
    const stack = await ownStack({ autoSweep: false, recordCalls: true });
    const { api } = stack;
    let isDown = true;
    receiver.handle(({ body }) => (isDown && body % 10 === 0 ? 500 : 200));
    await putTask(api, receiver, 'orders', {
      eventPattern: 'order.*',
      concurrency: true,
      retryLimit: 0,
      maxErrors: 0,
    });
    await putTask(api, receiver, 'held', { ruleId: 'random' });
    await putTask(api, receiver, 'picky', over(1));
    await post(api, '/tasks/held/pause');
    const since = `from=${iso(stack.now() - 2 * HOUR)}`;
    const pass = async (ms: number): Promise<void> => {
      await eventually(() => idle(stack), SIZE * 100);
      await stack.advanceClock(ms);
    };
    for (const name of ['order.paid', 'order.sent', 'order.paid']) {
      await sendAll(
        api,
        range(Math.ceil(SIZE / 3)).map((requestBody) => ({ eventPattern: name, requestBody })),
      );
      await sendAll(api, [
        { eventPattern: 'held' },
        { eventPattern: 'picky' },
        { eventPattern: '__proto__' },
      ]);
      await pass(70 * MINUTE);
    }

    const first = await agreed(api, since);
    expect(first.totals.deliveries).toMatchObject({ PENDING: 6, FAILED: 3 * Math.ceil(SIZE / 30) });
    const reading = stack.calls.length;
    expect((await api.get(`/stats?${since}`)).body.totals).toEqual(first.totals);
    const bytes = stack.calls
      .slice(reading)
      .filter(({ input }) => input.ProjectionExpression)
      .map(({ responseBytes }) => responseBytes);
    expect(Math.max(...bytes), 'no row is read again').toBeLessThan(60);

    const { createdAt } = (await listAll(api, '/events?eventPattern=order.sent&limit=1000'))[SIZE / 10]!;
    await agreed(api, `from=${createdAt}`, '1m');
    await agreed(api, `${since}&to=${createdAt}`, '1d');
    const { taskId: _id, ...held } = first.byTask.find(({ taskId }: any) => taskId === 'held');
    expect((await api.get(`/stats?${since}&taskId=held`)).body.totals).toEqual(held);

    await post(api, '/tasks/held/resume');
    await pass(0);
    expect((await agreed(api, since)).totals.deliveries.PENDING).toBe(0);

    isDown = false;
    await bulk(api, 'POST', '/batch/retry');
    await pass(10 * MINUTE);
    expect((await agreed(api, since)).totals.deliveries.FAILED).toBe(0);

    // An event that sits in the queue for an hour makes its delivery in a minute that has been counted.
    for (const name of ['trigger', 'delivery'])
      await stack.fail({ function: name, service: 'dynamodb', when: 'before', effect: 'deny' });
    const late = await send(api, 'order.late', { requestBody: 1 });
    await stack.advanceClock(HOUR);
    await agreed(api, since);
    await stack.clearFaults();
    await eventually(async () => {
      await stack.advanceClock(10 * SECOND);
      expect(await listAll(api, `/deliveries?eventId=${late}&status=SUCCEEDED`)).toHaveLength(1);
    });
    await pass(10 * MINUTE);
    const whole = await agreed(api, since);

    await pass(30 * DAY - 3 * HOUR);
    const partly = await agreed(api, since, '1d');
    expect(partly.totals.events).toBeGreaterThan(0);
    expect(partly.totals.events).toBeLessThan(whole.totals.events);
    await bulk(api, 'DELETE', '/logs');
    expect((await agreed(api, since)).totals.events).toBe(0);
  },
);

test('a call that runs out of time says so, and the next gets further', async ({ ownStack }) => {
  const stack = await ownStack({ autoSweep: false });
  const { api } = stack;
  const since = `from=${iso(stack.now() - HOUR)}`;
  // The events alone are counted, so the trigger function is spared them.
  await stack.fail({ function: 'ingest', service: 'sqs', when: 'before', effect: 'deny' });
  for (const _ of range(10)) {
    await api.post('/batch/events', { events: range(100).map(() => ({ eventPattern: 'e' })) });
    await stack.advanceClock(MINUTE);
  }
  await stack.advanceClock(10 * MINUTE);

  await stack.fail({ function: 'api', action: 'Query', contains: 'COUNTS#', takesMs: 13 * SECOND });
  const counted = [0];
  for (let isComplete = false; !isComplete;) {
    const { complete, totals } = (await api.get(`/stats?${since}`)).body;
    expect(totals.events).toBeGreaterThan(counted.at(-1)!);
    counted.push(totals.events);
    isComplete = complete;
  }

  expect(counted[1]).toBeLessThan(1000);
  expect(counted.at(-1)).toBe(1000);

  // Clearing these takes more than one bulk call.
  await api.post('/batch/events', { events: range(100).map(() => ({ eventPattern: 'e' })) });
  const { count, cursor } = (await api.delete('/logs')).body;
  expect([count, await bulk(api, 'DELETE', '/logs'), cursor]).toEqual([1000, 100, expect.any(String)]);
});

test('by default they cover the last 24 hours by the hour, and a bad period is refused', async ({ api }) => {
  await send(api, 'e');
  await listed(api, '/events', 1);

  const { buckets, totals } = (await api.get('/stats')).body;

  expect(totals).toEqual(countsOf([1], []));
  const starts = buckets.map(({ start }: any) => Date.parse(start));
  expect(starts).toEqual(range(24).map((n) => starts[0] + n * HOUR));
  expect(starts[0] % HOUR).toBe(0);
  const refused = {
    'step=5m': 'step: must be one of 1m, 1h, 1d',
    'from=2026-02-02&to=2026-02-01': 'to: must not be before from',
    'from=2099-01-01': 'from: must not be in the future',
    'from=2001-01-01&step=1d': 'from: must be at most 400 days before to',
    'from=2026-02-01&to=2026-02-02&step=1m': 'step: makes 2880 buckets',
  };
  for (const [query, detail] of Object.entries(refused))
    expect((await api.get(`/stats?${query}`)).body.detail).toContain(detail);
});
