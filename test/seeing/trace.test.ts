import { putTask, range, reads, send, sendAll } from '../fixtures/steps.ts';
import { patch, post, sendBodies } from '../outages/steps.ts';
import { describe, eventually, expect, sharedOutput, test } from '../support/index.ts';
import { delivered, over, traced } from './steps.ts';

const WAITS = {
  delay: { eventDelay: '1h' },
  'debounce window': { debounce: '1h' },
  batch: { batch: { wait: '1h' } },
};

describe('a trace', () => {
  test.concurrent('of an event that matched nothing has no outcomes', async ({ api }) => {
    const id = await send(api, 'nobody');

    const trace = await reads(api, `/events/${id}/trace`, { processed: true });

    expect(trace).toEqual({
      event: (await api.get('/events')).body.items[0],
      processed: true,
      outcomes: [],
      recorded: true,
      truncated: false,
    });
    expect((await api.get(`/events/evt_${'0'.repeat(26)}/trace`)).status).toBe(404);
  });

  test.concurrent('says what each task did, whatever becomes of the tasks', async ({ api, receiver }) => {
    const tasks = {
      'a-plain': {},
      'b-ordered': { ordered: true },
      'c-filtered': over(100),
      'd-empty': { ruleId: ['wrap', 'drop', 'wrap'] },
      'e-disabled': {},
      'f-early': { noBefore: '2099-01-01T00:00:00Z' },
      'g-late': { noAfter: '2020-01-01T00:00:00Z' },
      'h-used': { repeatMax: 1, eventPattern: ['e', 'first'] },
      'i-broken': { ruleId: 'throws' },
      'j-ordered': { ordered: true, ...over(100) },
    };
    for (const [id, fields] of Object.entries(tasks))
      await putTask(api, receiver, id, { eventPattern: 'e', ...fields });
    await post(api, '/tasks/e-disabled/disable');
    await traced(api, await send(api, 'first'), delivered());

    const id = await send(api, 'e', { requestBody: { total: 42 } });

    const inactive = (detail: string) => ({ outcome: 'INACTIVE', detail, deliveries: [] });
    const filtered = { outcome: 'FILTERED', detail: 'Needs total GREATER 100, but found 42', deliveries: [] };
    const outcomes = await traced(
      api,
      id,
      delivered(),
      delivered(),
      filtered,
      { outcome: 'EMPTY', detail: 'The rule drop returned no request' },
      inactive('The task was disabled'),
      inactive('It came before noBefore, 2099-01-01T00:00:00.000Z'),
      inactive('It would have gone after noAfter, 2020-01-01T00:00:00.000Z'),
      inactive('The repeatMax of 1 was used up'),
      delivered('FAILED'),
      filtered,
    );
    expect(outcomes.map(({ taskId }) => taskId)).toEqual(Object.keys(tasks));

    await post(api, '/tasks/e-disabled/enable');
    for (const each of Object.keys(tasks))
      await putTask(api, receiver, each, { eventPattern: 'e', ...over(0) });
    expect((await api.get(`/events/${id}/trace`)).body.outcomes).toEqual(outcomes);
    await api.delete('/tasks');
    expect((await api.get(`/events/${id}/trace`)).body.outcomes).toEqual(outcomes);
    expect((await api.get(`/events/${id}/trace?taskId=c-filtered`)).body).toMatchObject({
      processed: true,
      outcomes: [filtered],
    });
  });

  test.concurrent(
    'names only the criteria that failed, and the log shows no value of the body',
    async ({ api, receiver }) => {
      const is = (path: string, value: unknown) => ({ path, operator: 'EQUALS', value });
      const all = [
        { any: [is('kind', 'gift'), is('kind', 'sale')] },
        { not: is('country', 'AQ') },
        { any: [is('lines.sku', 'A1'), { path: 'coupon', operator: 'EXISTS' }] },
        is('token', 'expected-token'),
      ];
      await putTask(api, receiver, 't', { conditionFilter: { all } });

      const requestBody =
        '{"kind":"sale","country":"AQ","lines":[{"sku":"B2"},{"sku":12345678901234567890}],"token":"given-token"}';
      const { body } = await api.post('/events', `{"eventPattern":"t","requestBody":${requestBody}}`);

      await traced(api, body.id, {
        detail:
          'Needs not (country EQUALS "AQ"), but found "AQ"; lines.sku EQUALS "A1", but found "B2", 12345678901234567890; ' +
          'coupon EXISTS, but found nothing; token EQUALS "expected-token", but found "given-token"',
      });
      await eventually(async () =>
        expect(await sharedOutput()).toContain(
          `${api.namespace}/t Needs not (country EQUALS "AQ"); lines.sku EQUALS "A1"; coupon EXISTS; token EQUALS ******** (${body.id})`,
        ),
      );
    },
  );

  test.concurrent.for([{}, { ordered: true }])(
    'of a task with %o follows a broadcast to each fork',
    async (fields, { api, receiver }) => {
      await putTask(api, receiver, 't', { ...fields, ...over(10) });
      for (const forkId of ['a', 'b', 'c'])
        await traced(api, await send(api, 't', { forkId, forkOnly: true }), { forkId, outcome: 'INACTIVE' });
      await traced(api, await send(api, 't', { forkId: 'never' }), { forkId: 'never', outcome: 'FILTERED' });
      await patch(api, '/tasks/t?forkId=b', over(100));
      await post(api, '/tasks/t/disable?forkId=c');

      const id = await send(api, 't', { requestBody: { total: 50 } });

      await traced(
        api,
        id,
        { forkId: null, ...delivered() },
        { forkId: 'a', ...delivered() },
        { forkId: 'b', outcome: 'FILTERED' },
        { forkId: 'c', outcome: 'INACTIVE', detail: 'The fork was disabled' },
      );
      expect((await api.get(`/events/${id}/trace?forkId=b`)).body.outcomes).toMatchObject([{ forkId: 'b' }]);
    },
  );

  test.concurrent('is processed only once every page of tasks has been', async ({ api, receiver }) => {
    const task = { eventPattern: 't', requestUrl: receiver.url, ...over(1) };
    for (const start of [0, 60])
      await post(api, '/batch/tasks', {
        operations: range(60).map((n) => ({ op: 'put', id: `t${start + n}`, task })),
      });

    const trace = await reads(api, `/events/${await send(api, 't')}/trace`, { processed: true });

    expect(trace.outcomes.map(({ outcome }: any) => outcome)).toEqual(range(120).map(() => 'FILTERED'));
  });

  test.concurrent('keeps the first outcome beside that of a replay', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', over(100));
    const id = await send(api, 't', { requestBody: { total: 5 } });
    await traced(api, id, { outcome: 'FILTERED' });
    await patch(api, '/tasks/t', over(1));

    await api.post(`/events/${id}/replay`);

    await traced(api, id, { outcome: 'FILTERED', replay: false }, { ...delivered(), replay: true });
  });

  test.concurrent(
    'names the event that a debounce window kept, in each window',
    async ({ api, receiver }) => {
      await putTask(api, receiver, 't', { debounce: '1h' });
      const lost = (replacedBy: string) => ({
        outcome: 'DEBOUNCED',
        replacedBy,
        detail: expect.stringContaining(replacedBy),
      });
      const windows: string[][] = [];

      for (const _ of range(2)) {
        const ids = await sendBodies(api, [1, 2]);
        const [{ dueAt }] = await traced(api, ids[1], { outcome: 'WAITING' });
        await traced(api, ids[0], { ...lost(ids[1]!), dueAt });
        ids.push(await send(api, 't', { eventDelayValue: 0 }));
        await traced(api, ids[2], delivered());
        windows.push(ids);
      }

      for (const [first, second, last = ''] of windows)
        for (const id of [first, second]) await traced(api, id, { ...lost(last), dueAt: null });
    },
  );

  test.concurrent.for(Object.entries(WAITS))(
    'says until when a %s waits, and why it was cancelled',
    async ([place, fields], { api, receiver }) => {
      const ids = ['by-hand', 'deleted', 'disabled'];
      for (const id of ids) await putTask(api, receiver, id, { eventPattern: 't', ...fields });
      const id = await send(api, 't');
      const waiting = { outcome: 'WAITING', detail: expect.stringContaining(place) };
      const [{ dueAt }] = await traced(api, id, waiting, waiting, waiting);
      await reads(api, '/tasks/by-hand/subtasks', { items: [{ dueAt }] });

      await api.delete('/tasks/by-hand/subtasks');
      await api.delete('/tasks/deleted');
      await post(api, '/tasks/disabled/disable');

      const cancelled = [/through the API/, /was deleted/, /was disabled/].map((why) => ({
        outcome: 'CANCELLED',
        detail: expect.stringMatching(why),
        dueAt: null,
      }));
      expect((await api.get(`/events/${id}/trace`)).body.outcomes).toMatchObject(cancelled);
      await post(api, '/tasks/disabled/enable');
      await traced(api, id, ...cancelled);
    },
  );

  test.concurrent.for([{ eventDelay: '100ms' }, { debounce: '100ms' }, { batch: { wait: '1s' } }])(
    'says what came of a wait of %o',
    async (fields, { api, receiver }) => {
      await putTask(api, receiver, 'empty', { eventPattern: 't', ruleId: 'drop', ...fields });
      await putTask(api, receiver, 'sent', { eventPattern: 't', ...fields });

      const [id] = await sendAll(api, [{ eventPattern: 't' }]);

      await traced(
        api,
        id,
        { outcome: 'EMPTY', dueAt: null },
        { ...delivered(), dueAt: null, replay: false },
      );
    },
  );
});
