import { gate, putTask, range, reads } from '../fixtures/steps.ts';
import { describe, expect, test } from '../support/index.ts';
import {
  BACKING_OFF,
  bodiesAt,
  deliveryOf,
  inStatus,
  letOthersRun,
  PATIENT,
  post,
  pullSome,
  sendBodies,
  settle,
  SLOW_RETRIES,
} from './steps.ts';

const NOW = { now: true };

describe.concurrent('a retry with now', () => {
  test('makes a delivery that is backing off due, which one without refuses', async ({ api, receiver }) => {
    receiver.handle(({ index }) => (index ? 200 : { status: 429, headers: { 'retry-after': '7200' } }));
    await putTask(api, receiver, 't', SLOW_RETRIES);
    const [eventId] = await sendBodies(api, ['a']);
    const { id } = await deliveryOf(api, eventId, BACKING_OFF);

    const refused = await api.post(`/deliveries/${id}/retry`, { now: false });
    await post(api, `/deliveries/${id}/retry`, NOW);

    expect(refused.status).toBe(409);
    await reads(api, `/deliveries/${id}`, { status: 'SUCCEEDED', attemptCount: 2 });
    expect(receiver.requests.map(({ headers }) => headers['webhook-id'])).toEqual([id, id]);
  });

  test('takes a finished delivery too, but not a running one', async ({ api, receiver }) => {
    const { opened, open } = gate();
    receiver.handle(() => opened);
    await putTask(api, receiver, 't', PATIENT);
    await sendBodies(api, ['a']);
    const path = `/deliveries/${(await receiver.waitFor(1))[0].headers['webhook-id']}`;

    expect((await api.post(`${path}/retry`, NOW)).status).toBe(409);
    open();
    await reads(api, path, { status: 'SUCCEEDED' });
    await post(api, `${path}/retry`, NOW);

    await reads(api, path, { status: 'SUCCEEDED', attemptCount: 2 });
  });

  test('does not get past a pause', async ({ api, receiver }) => {
    receiver.handle(({ index }) => (index ? 200 : 500));
    await putTask(api, receiver, 't', SLOW_RETRIES);
    const [eventId] = await sendBodies(api, ['a']);
    const { id } = await deliveryOf(api, eventId, BACKING_OFF);
    await post(api, '/tasks/t/pause');

    await post(api, `/deliveries/${id}/retry`, NOW);

    await letOthersRun(api);
    expect(bodiesAt(receiver)).toEqual(['a']);
    await post(api, '/tasks/t/resume');
    await reads(api, `/deliveries/${id}`, { status: 'SUCCEEDED', attemptCount: 2 });
  });

  test('offers a consumer again what it has refused', async ({ api }) => {
    await api.put('/tasks/t', { eventPattern: 't', pull: true, ...SLOW_RETRIES });
    await sendBodies(api, ['a']);
    const [item] = await pullSome(api);
    await settle(api, 'nack', item);

    await post(api, `/deliveries/${item.id}/retry`, NOW);

    expect(await pullSome(api)).toMatchObject([{ id: item.id, headers: { 'hookwheel-attempt': '2' } }]);
  });

  test('in bulk takes pending deliveries, by id or by filter', async ({ api, receiver }) => {
    receiver.handle(() => 500);
    await putTask(api, receiver, 't', SLOW_RETRIES);
    await putTask(api, receiver, 'other', { ...SLOW_RETRIES, eventPattern: 't' });
    await sendBodies(api, range(2));
    for (const id of ['t', 'other']) await reads(api, `/tasks/${id}`, { totalErrors: 2 });
    receiver.handle(() => 200);

    expect(await post(api, '/batch/retry', { taskId: 't' })).toEqual({ count: 0, cursor: null });
    await inStatus(api, 'PENDING', 4);
    expect(await post(api, '/batch/retry', { taskId: 't', ...NOW })).toEqual({ count: 2, cursor: null });

    expect(await inStatus(api, 'SUCCEEDED', 2)).toMatchObject([{ taskId: 't' }, { taskId: 't' }]);
    const [chosen, left] = await inStatus(api, 'PENDING', 2);
    expect(await post(api, '/batch/retry', { ids: [chosen.id], ...NOW })).toMatchObject({ count: 1 });
    await inStatus(api, 'SUCCEEDED', 3);
    expect((await api.get(`/deliveries/${left.id}`)).body).toMatchObject(BACKING_OFF);
  });

  test('names the field if it is not a boolean', async ({ api }) => {
    const { status, body } = await api.post('/batch/retry', { now: 'soon' });

    expect([status, body.errors]).toMatchObject([422, [{ path: 'now' }]]);
  });
});
