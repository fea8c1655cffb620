import { listAll, listed, putTask, reads, send } from '../fixtures/steps.ts';
import { describe, expect, test } from '../support/index.ts';

/** Never called: these tasks get no event that is due. */
const requestUrl = 'https://hooks.example/in';

function wait(value: number, unit: string, debounce: boolean, maxWait: string | null = null) {
  return {
    eventDelayValue: value,
    eventDelayUnit: unit,
    eventDelayDebounce: debounce,
    eventDelayMaxWait: maxWait,
  };
}

describe.concurrent('a list of patterns', () => {
  test('reads back as eventPatterns, and either field replaces the other', async ({ api }) => {
    const patterns = async (reply: Promise<{ body: any }>) => {
      const { body } = await reply;
      return [body.eventPattern, body.eventPatterns];
    };
    const list = [null, ['a.x', 'b.*']];

    expect(await patterns(api.put('/tasks/t', { requestUrl, eventPattern: ['a.x', ' b.*', 'a.x'] }))).toEqual(
      list,
    );
    const { body: read } = await api.get('/tasks/t');
    expect(await patterns(api.put('/tasks/t', read))).toEqual(list);
    expect(await patterns(api.patch('/tasks/t', read))).toEqual(list);
    expect(await patterns(api.patch('/tasks/t', { description: 'd' }))).toEqual(list);
    expect(await patterns(api.put('/tasks/t', { ...read, eventPattern: 'c' }))).toEqual(['c', null]);
    expect(await patterns(api.patch('/tasks/t', { eventPatterns: ['d'] }))).toEqual([null, ['d']]);
    expect(await patterns(api.patch('/tasks/t', { eventPattern: null }))).toEqual([null, null]);
  });

  test('is seen by the filters of a list, and by debug', async ({ api }) => {
    await api.put('/tasks/list', { requestUrl, eventPattern: ['a.x', 'b.y'] });
    await api.put('/tasks/one', { requestUrl, eventPattern: 'a.x' });
    await listed(api, '/tasks?eventPattern=a.x', 2);
    const passes = async (eventPattern: string) =>
      (await api.post('/tasks/list/debug', { eventPattern })).body.passed;

    expect([await passes('b.y'), await passes('c')]).toEqual([true, false]);
    expect(await listAll(api, '/tasks?eventPattern=b.&eventPatternPrefix=true')).toMatchObject([
      { id: 'list' },
    ]);
  });
});

describe.concurrent('a shorthand', () => {
  test('sets the stored fields, and does not read back', async ({ api }) => {
    const cases: [object, object][] = [
      [{ eventDelay: '14d' }, wait(14, 'days', false)],
      [{ eventDelay: '1.5s', eventDelayDebounce: true }, wait(1.5, 'seconds', true)],
      [{ debounce: '90s', eventDelayMaxWait: '10m' }, wait(90, 'seconds', true, '10m')],
      [{ throttle: '1h30m' }, wait(90, 'minutes', true, '1h30m')],
      [{ every: '2 hours' }, { repeatInterval: 2, repeatUnit: 'hours' }],
    ];
    for (const [fields, stored] of cases) {
      const { body } = await api.put('/tasks/t', { requestUrl, eventPattern: 'e', ...fields });
      expect(body).toMatchObject(stored);
      expect(body).not.toHaveProperty(Object.keys(fields)[0]!);
    }
  });

  test('patches one way of waiting into another, and null clears it', async ({ api }) => {
    await api.put('/tasks/t', { requestUrl, eventPattern: 'e', throttle: '1m', every: '1d' });
    const steps: [object, object][] = [
      [{ debounce: '5m' }, wait(5, 'minutes', true)],
      [{ eventDelayMaxWait: '1h' }, wait(5, 'minutes', true, '1h')],
      [{ debounce: '10s' }, wait(10, 'seconds', true, '1h')],
      [{ debounce: null, eventDelay: '2h' }, wait(2, 'hours', false)],
      [{ eventDelay: null }, wait(0, 'minutes', false)],
      [{ every: null }, { repeatInterval: null, scheduledDate: null }],
    ];
    for (const [patch, stored] of steps)
      expect((await api.patch('/tasks/t', patch)).body).toMatchObject(stored);
  });

  test('can be added to a task that was read', async ({ api }) => {
    for (const method of ['PUT', 'PATCH']) {
      const { body: read } = await api.put('/tasks/t', { requestUrl, throttle: '1m', every: '1d' });

      const { body } = await api.request(method, '/tasks/t', { ...read, debounce: '1h', every: '2d' });

      expect(body).toMatchObject({ ...wait(1, 'hours', true), repeatInterval: 2 });
    }
  });

  test('works on an event and on a fork', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { forkTtl: '30d', repeatOverlap: 'SKIP' });
    const id = await send(api, 't', { forkId: 'f', debounce: '1h' });
    await reads(api, '/tasks/t/subtasks', { items: [{ debounce: true }] });

    const { body: fork } = await api.patch('/tasks/t?forkId=f', { throttle: '2h' });

    expect((await api.get(`/events/${id}`)).body).toMatchObject({
      eventDelayValue: 1,
      eventDelayUnit: 'hours',
    });
    expect(fork).toMatchObject({ ...wait(2, 'hours', true, '2h'), forkTtl: '30d', repeatOverlap: 'skip' });
    for (const patch of [{ eventPatterns: ['a'] }, { eventPattern: ['a'] }, { forkTtl: '1d' }]) {
      const { body } = await api.patch('/tasks/t?forkId=f', patch);
      expect(body.detail).toBe(
        `${Object.keys(patch)[0]}: belongs to the task, and cannot be changed on a fork`,
      );
    }
  });
});

test("a cron's zone prefix is stored as the timezone", async ({ api }) => {
  const { body: read } = await api.put('/tasks/t', { requestUrl, cron: 'CRON_TZ=asia/tokyo 0 6 * * *' });
  const { body: edited } = await api.put('/tasks/t', { ...read, cron: 'TZ=Europe/Paris @daily' });

  expect(read).toMatchObject({ cron: '0 6 * * *', timezone: 'Asia/Tokyo' });
  expect(read.scheduledDate).toMatch(/T21:00:00/);
  expect(edited).toMatchObject({ cron: '@daily', timezone: 'Europe/Paris' });
});

test('a new field that is wrong, or contradicts another, is refused by name', async ({ api }) => {
  const cases: [object, string][] = [
    [{ eventPattern: [] }, 'eventPattern: must hold at least one pattern'],
    [{ eventPattern: Array(21).fill('a') }, 'a list of at most 20 patterns'],
    [{ eventPattern: ['a', 'b*'] }, 'eventPattern.1: may have a wildcard only at its end'],
    [{ eventPattern: 'b*' }, 'eventPattern: may have a wildcard only at its end'],
    [
      { eventPattern: 'a', eventPatterns: ['b'] },
      'eventPatterns: cannot be given together with eventPattern',
    ],
    [{ debounce: '1s', throttle: '1s' }, 'throttle: cannot be given together with debounce'],
    [{ eventDelay: '1m', eventDelayValue: 1 }, 'eventDelay: cannot be given together with eventDelayValue'],
    [
      { debounce: '1m', eventDelayDebounce: false },
      'debounce: cannot be given together with eventDelayDebounce',
    ],
    [
      { throttle: '1m', eventDelayMaxWait: '5m' },
      'throttle: cannot be given together with eventDelayMaxWait',
    ],
    [{ debounce: '1m', eventDelayMaxWait: '5s' }, 'eventDelayMaxWait: must not be shorter than debounce'],
    [{ every: '1h', cron: '0 * * * *' }, 'cron: cannot be given together with every'],
    [{ every: '1h', repeatUnit: 'days' }, 'every: cannot be given together with repeatUnit'],
    [
      { cron: 'TZ=Asia/Tokyo 0 6 * * *', timezone: 'UTC' },
      'cron: starts with the zone Asia/Tokyo, but timezone is UTC',
    ],
    [{ cron: 'TZ=Mars 0 6 * * *' }, 'cron: starts with the zone Mars, which must be an IANA time zone'],
    [{ every: '10ms' }, 'every: must be from 1s'],
    [{ debounce: 30 }, 'debounce: must be a duration'],
    [{ forkTtl: 'soon' }, 'forkTtl: must be a duration'],
    [{ repeatOverlap: 'wait' }, 'repeatOverlap: must be one of queue, skip'],
  ];
  for (const [fields, detail] of cases) {
    const { status, body } = await api.put('/tasks/t', { requestUrl, ...fields });
    expect([status, body.errors?.length, body.detail]).toEqual([422, 1, expect.stringContaining(detail)]);
  }
  const event = await api.post('/events', { eventPattern: 'e', eventDelay: '1s', debounce: '1s' });
  expect(event.body.detail).toBe('debounce: cannot be given together with eventDelay');
});
