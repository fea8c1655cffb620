import { putTask, send } from '../fixtures/steps.ts';
import { post } from '../outages/steps.ts';
import { describe, expect, test } from '../support/index.ts';
import { over } from './steps.ts';

describe('a preview', () => {
  test.concurrent(
    'of a new task gives the times and the errors of a PUT, and stores nothing',
    async ({ api, receiver }) => {
      const task = { requestUrl: receiver.url, cron: '30 2 29 2 *', timezone: 'Asia/Tokyo' };
      const bad = { ...task, cron: '61 * * * *', retryLimit: -1 };

      const preview = await post(api, '/preview', { task });
      const refused = await api.post('/preview', { task: bad });

      expect((await api.get('/tasks')).body.items).toEqual([]);
      expect([refused.status, refused.body]).toEqual([422, (await api.put('/tasks/t', bad)).body]);
      await api.put('/tasks/t', task);
      expect(preview).toMatchObject({
        occurrences: (await api.get('/tasks/t/occurrences')).body.items,
        debug: null,
      });
      expect(preview.occurrences).toHaveLength(5);
    },
  );

  test.concurrent(
    'of a change tries it on a stored event, and leaves the task alone',
    async ({ api, receiver }) => {
      const task = await putTask(api, receiver, 't', { ...over(100), every: '1d', rescheduleOnEvent: false });
      const eventId = await send(api, 't', { requestBody: { total: 50 } });

      const asItIs = await post(api, '/preview', { id: 't', eventId });
      const changed = await post(api, '/preview', { id: 't', eventId, task: over(10) });
      const sourced = await post(api, '/preview', { id: 't', eventId, task: { source: 'repo' } });

      expect(asItIs.debug).toMatchObject({ passed: false, results: [{ found: [50] }] });
      expect(changed.debug).toMatchObject({ passed: true, requests: [{ requestBody: { total: 50 } }] });
      expect(changed.occurrences[0]).toBe(task.scheduledDate);
      expect(sourced.debug.reason).toBe("The event did not come through the task's source, repo");
      expect(sourced.warnings).toMatchObject([{ path: 'source' }]);
      expect((await api.get('/tasks/t')).body).toEqual(task);
      expect(receiver.requests).toEqual([]);
      expect((await api.post('/preview', { id: 'other' })).status).toBe(404);
    },
  );
});
