import type { Api } from '../support/api.ts';
import { describe, eventually, expect } from '../support/index.ts';
import { test } from './support.ts';

function untilListed(api: Api, path: string, count: number): Promise<void> {
  return eventually(async () => expect((await api.get(path)).body.items).toHaveLength(count));
}

describe.concurrent('a command that does half a job says so', () => {
  test('a retry on a halted task names the skipped and the halt, and its advice finishes the job', async ({
    cli,
    api,
    receiver,
  }) => {
    receiver.handle(({ index }) => (index ? 200 : 410));
    await api.put('/tasks/a', { requestUrl: receiver.url });
    await api.post('/tasks/a/trigger');
    await untilListed(api, '/tasks?status=MAX-ERRORS-REACHED', 1);
    await Promise.all([api.post('/tasks/a/trigger'), api.post('/tasks/a/trigger')]);
    await untilListed(api, '/deliveries?status=SKIPPED,FAILED', 3);

    const { stdout, stderr } = await cli('deliveries retry --task a --yes');

    expect(stdout).toBe('Retried 1 delivery.\n');
    expect(stderr).toContain('Left 2 SKIPPED deliveries: a is still in MAX-ERRORS-REACHED');
    const [enable, again] = /Run: hookwheel (.*) && hookwheel (.*)/.exec(stderr)!.slice(1);
    expect((await cli(enable!)).stderr).toContain('a has SKIPPED deliveries');
    expect((await cli(again!)).stderr).toBe('');
    await untilListed(api, '/deliveries?status=SUCCEEDED', 3);
  });

  test('a retry names a fork that is disabled, in quotes, and a task that is gone', async ({ cli, api }) => {
    const forkId = "it's $(me)";
    await Promise.all(['a', 'b'].map((id) => api.put(`/tasks/${id}`, { pull: true })));
    await Promise.all([api.post('/tasks/a/trigger', { forkId }), api.post('/tasks/b/trigger')]);
    await untilListed(api, '/deliveries', 2);
    await Promise.all([
      api.post(`/tasks/a/disable?forkId=${encodeURIComponent(forkId)}`),
      api.delete('/tasks/b'),
    ]);
    await untilListed(api, '/deliveries?status=CANCELLED', 2);

    const [retried, enabled] = await Promise.all([
      cli('deliveries retry --status cancelled --yes --json'),
      cli('tasks enable a'),
    ]);

    expect(retried.json).toMatchObject({ count: 0, left: [{ count: 1 }, { count: 1 }] });
    expect(retried.stderr).toContain('Left 1 delivery: b has been deleted');
    for (const { stderr } of [retried, enabled])
      expect(stderr).toContain(String.raw`Run: hookwheel tasks enable a --fork 'it'\''s $(me)'`);
  });

  test('a cancel names the attempts under way and the subtasks', async ({ cli, api }) => {
    await api.put('/tasks/a', { pull: true, eventDelay: '1h', ackTimeout: '1h' });
    await cli('send --task a --fork f --debounce PT2H');
    await cli('send --task a --fork g --delay 0s');
    await eventually(async () => expect((await api.post('/tasks/a/pull')).body.items).toHaveLength(1));
    await untilListed(api, '/tasks/a/subtasks', 1);

    const { stderr } = await cli('deliveries cancel --all --yes');

    expect(stderr).toMatch(/^Left 1 attempt: .*\nLeft 1 subtask: .*Run: hookwheel subtasks cancel a /);
  });

  test('a put, a replay and an import name a disabled task that they concern, and no other', async ({
    cli,
    api,
  }) => {
    for (const id of ['a', 'other']) {
      await api.put(`/tasks/${id}`, { pull: true, eventPattern: ['x', `${id}.*`] });
      await api.post(`/tasks/${id}/disable`);
    }
    await api.post('/events', { eventPattern: 'a.1' });

    const runs = await Promise.all([
      cli('tasks put -', '{"id": "a", "pull": true, "eventPattern": "a.*"}'),
      cli('events replay --all --yes'),
      cli('events import -', '{"eventPattern": "a.2"}'),
    ]);

    for (const { stderr } of runs)
      expect(stderr).toBe(
        `a is DISABLED, so it takes no events. Run: hookwheel tasks enable a --namespace ${api.namespace}\n`,
      );
  });
});
