import { listAll, listed, putTask, range, send, sendAll, withCursor } from '../fixtures/steps.ts';
import { type Api, describe, expect, sleep, test } from '../support/index.ts';

const idsIn = async (api: Api, path: string): Promise<string[]> =>
  (await listAll(api, path)).map(({ id }) => id);

describe.concurrent('a list', () => {
  test('of tasks is newest first, and takes each filter', async ({ api, receiver }) => {
    await putTask(api, receiver, 'mail-1', { eventPattern: 'user.new', scheduledDate: '2040-01-01T00:00Z' });
    await putTask(api, receiver, 'mail-2', { eventPattern: 'user.*', scheduledDate: '2041-01-01T00:00Z' });
    await putTask(api, receiver, 'sync', { requestBody: 'left out' });
    await api.post('/tasks/sync/disable');

    for (const [query, ids] of Object.entries({
      'limit=1': ['sync', 'mail-2', 'mail-1'],
      'order=ASC&limit=2': ['mail-1', 'mail-2', 'sync'],
      'status=disabled': ['sync'],
      'idPrefix=mail': ['mail-2', 'mail-1'],
      'eventPattern=user.new': ['mail-1'],
      'eventPattern=user&eventPatternPrefix=true': ['mail-2', 'mail-1'],
      'fromScheduledDate=2040-06-01T00:00:00+02:00': ['mail-2'],
      'toScheduledDate=2040-06-01T00:00Z': ['mail-1'],
    })) {
      expect(await idsIn(api, `/tasks?${query}`), query).toEqual(ids);
    }
    expect((await api.get('/tasks?limit=3')).body.cursor).toBeNull();
    expect((await api.get('/tasks')).text).not.toContain('left out');
  });

  test('of events and of deliveries takes each filter', async ({ api, receiver }) => {
    receiver.handle(({ url }) => (url === '/bad' ? 500 : 200));
    await putTask(api, receiver, 'good', { eventPattern: '*', forkIdPath: 'key' });
    await putTask(api, receiver, 'bad', { eventPattern: 'a.*', forkIdPath: 'key', retryLimit: 0 });
    const first = await send(api, 'a.1');
    await sleep(5);
    const between = new Date().toISOString();
    await sleep(5);
    const [second, third] = [await send(api, 'a.2', { forkId: 'f' }), await send(api, 'b')];
    await listed(api, '/deliveries?status=SUCCEEDED,FAILED', 5);

    for (const [query, ids] of Object.entries({
      'eventPattern=a.*': [second, first],
      'eventPattern=b': [third],
      'source=none': [],
      [`from=${between}`]: [third, second],
      [`to=${between}`]: [first],
    })) {
      expect(await idsIn(api, `/events?${query}`), query).toEqual(ids);
    }
    for (const [query, eventIds] of Object.entries({
      'taskId=good': [third, second, first],
      'status=failed': [second, first],
      'forkId=f': [second, second],
      [`eventId=${first}`]: [first, first],
      [`taskId=bad&from=${between}`]: [second],
      [`status=SUCCEEDED&to=${between}`]: [first],
    })) {
      expect(
        (await listAll(api, `/deliveries?${query}`)).map(({ eventId }) => eventId),
        query,
      ).toEqual(eventIds);
    }
  });

  test.for(['asc', 'desc'])(
    'in %s order neither skips nor repeats while writes go on',
    async (order, { api }) => {
      const old = await sendAll(
        api,
        range(60).map(() => ({ eventPattern: 'e' })),
      );
      const seen: string[] = [];
      let cursor = null;

      do {
        const { body }: any = await api.get(withCursor(`/events?limit=7&order=${order}`, cursor));
        seen.push(...body.items.map(({ id }: any) => id));
        cursor = body.cursor;
        await send(api, 'e');
      } while (cursor);

      expect(seen.slice(0, 60)).toEqual(order === 'asc' ? old : old.toReversed());
      expect(new Set(seen).size).toBe(seen.length);
    },
  );

  test.for(['cursor=forged', 'limit=0', 'limit=1001', 'order=up', 'status=DONE', 'from=yesterday', 'task=x'])(
    'refuses %s',
    async (query, { api }) => {
      const { status, body } = await api.get(`/deliveries?${query}`);

      expect([status, body.errors[0].path]).toEqual([422, expect.stringContaining(query.split('=')[0]!)]);
    },
  );
});

test('a date alone in a filter is that whole day in UTC', async ({ api }) => {
  await api.put('/tasks/t', { pull: true, scheduledDate: '2040-12-01T23:59:59Z' });
  const { body: event } = await api.post('/events', { eventPattern: 'e' });
  const day = (await api.get(`/events/${event.id}`)).body.createdAt.slice(0, 10);

  await listed(api, `/events?from=${day}&to=${day}`, 1);
  await listed(api, '/tasks?fromScheduledDate=2040-12-01&toScheduledDate=2040-12-01', 1);
  await listed(api, '/tasks?toScheduledDate=2040-11-30', 0);
  expect((await api.get('/events?from=2026-12-01T09:00')).body.detail).toBe(
    'from: has no offset: end it with Z or an offset such as +02:00',
  );
});
