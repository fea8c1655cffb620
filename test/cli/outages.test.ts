import type { Api } from '../support/api.ts';
import { describe, eventually, expect } from '../support/index.ts';
import { test } from './support.ts';

function untilListed(api: Api, path: string, count: number, each: object = {}): Promise<any[]> {
  return eventually(async () => {
    const { items } = (await api.get(path)).body;
    expect(items).toMatchObject(Array.from({ length: count }, () => each));
    return items;
  });
}

const checksOf = ({ json }: { json: any }) =>
  Object.fromEntries(json.checks.map(({ check, result, detail }: any) => [check, `${result} ${detail}`]));

const remedyIn = (text: string) => /: hookwheel (.*)/.exec(text)![1]!;

describe.concurrent('outages, order and batches', () => {
  test('a pause outlasts a put of what was read, refuses a recover, and ends with a resume', async ({
    cli,
    api,
    receiver,
  }) => {
    await api.put('/tasks/a', { requestUrl: receiver.url, ordered: true, breaker: true, batch: { size: 1 } });
    expect((await cli('tasks pause a')).stdout).toBe('Paused a.\n');
    await Promise.all(['f', 'own'].map((forkId) => api.post('/tasks/a/trigger', { forkId })));
    await untilListed(api, '/deliveries?status=PENDING', 2);
    await api.post('/tasks/a/pause?forkId=own');
    await untilListed(api, '/forks', 2);
    const { body: read } = await api.get('/tasks/a');

    const [put, recovered, doctor] = await Promise.all([
      cli('tasks put -', JSON.stringify(read)),
      cli('tasks recover a --fork f --yes'),
      cli('doctor --json'),
    ]);

    const advice = `a is PAUSED, so its deliveries wait. Run: hookwheel tasks resume a --namespace ${api.namespace}\n`;
    expect(put).toMatchObject({ code: 0, stdout: 'Replaced a.\n' });
    expect(recovered).toMatchObject({ code: 1, stderr: `error: Cannot recover a[f]. ${advice}` });
    expect(checksOf(doctor).pauses).toMatch(/^warn 1 task and 1 fork paused \(a since .*, a\[own\] since/);
    expect(receiver.requests).toEqual([]);

    const { stderr } = await cli(remedyIn(checksOf(doctor).pauses));

    expect(stderr).toMatch(/^a\[own\] is PAUSED.* tasks resume a --fork own .*\n$/);
    await untilListed(api, '/deliveries?status=SUCCEEDED', 1, { forkId: 'f', eventCount: 1 });
  });

  test('doctor names an open breaker, a halted ordered task and a stuck key, and its remedies work', async ({
    cli,
    api,
    receiver,
  }) => {
    receiver.handle(({ url }) => (url === '/halted' ? 410 : 503));
    const tasks = {
      down: { breaker: { failures: 2, cooldown: '1h' } },
      halted: { ordered: true },
      stuck: { ordered: true },
      late: {},
    };
    for (const [id, settings] of Object.entries(tasks)) {
      await api.put(`/tasks/${id}`, { requestUrl: `${receiver.url}/${id}`, retryDelay: '1h', ...settings });
      await Promise.all([api.post(`/tasks/${id}/trigger`), api.post(`/tasks/${id}/trigger`)]);
    }
    await untilListed(api, '/tasks?status=MAX-ERRORS-REACHED', 1);
    await untilListed(api, '/tasks?idPrefix=down', 1, { breakerState: { openedAt: expect.any(String) } });
    const [waiter, head] = await eventually(async () => {
      const pending = await untilListed(api, '/deliveries?status=PENDING', 7);
      expect(pending.filter(({ attemptCount }) => attemptCount)).toHaveLength(5);
      return pending
        .filter(({ taskId }) => taskId === 'stuck')
        .sort((a, b) => a.attemptCount - b.attemptCount);
    });
    // Both of its deliveries are backing off, and neither waits for the other.
    await api.patch('/tasks/late', { ordered: true });

    const [doctor, list, inVain] = await Promise.all([
      cli('doctor --json'),
      cli('tasks list'),
      cli(`deliveries retry ${waiter.id} --now`),
    ]);

    const checks = checksOf(doctor);
    expect(inVain.stderr).toMatch(/^Nothing changed for 1 delivery: .* not a wait in line/);
    expect(list.stdout).toMatch(/^down +\w+, breaker open /m);
    expect(checks).toMatchObject({
      tasks: expect.stringMatching(/^ok /),
      order: expect.stringMatching(/^fail 1 task .*\(halted\).* none is skipped/),
      breakers: expect.stringMatching(/^warn 1 task with an open breaker \(down since.* --from 1m /),
      backlog: expect.stringContaining(`(stuck behind ${head.id})`),
    });

    receiver.handle(() => 200);
    const [closed, lifted, retried] = await Promise.all([
      cli(`${remedyIn(checks.breakers)} --yes --json`),
      cli(`${remedyIn(checks.order)} --yes`),
      cli('deliveries retry --task stuck --now --yes'),
    ]);

    expect(closed.json).toMatchObject({ id: 'down', breakerClosed: true });
    expect(lifted.stdout).toBe('Recovered halted: ended its halt; retried 1 delivery.\n');
    expect(retried).toMatchObject({ code: 0, stdout: 'Retried 1 delivery.\n' });
    await untilListed(api, '/deliveries?status=SUCCEEDED', 6);
  });

  test('recover asks first, and leaves what is older than --from', async ({ cli, api, receiver }) => {
    receiver.handle(() => 500);
    await api.put('/tasks/a', { requestUrl: receiver.url, retryLimit: 0 });
    await api.post('/tasks/a/trigger');
    await untilListed(api, '/deliveries?status=FAILED', 1);
    await api.post('/tasks/a/trigger');
    const [newer] = await untilListed(api, '/deliveries?status=FAILED', 2);
    receiver.handle(() => 200);

    const [unasked, asked] = await Promise.all([
      cli('tasks recover a'),
      cli(`tasks recover a none --from ${newer.createdAt} --yes`),
    ]);

    expect(unasked).toMatchObject({ code: 2, stderr: expect.stringContaining('Add --yes') });
    expect(asked).toMatchObject({
      code: 1,
      stdout: 'Recovered a: retried 1 delivery.\n',
      stderr: 'error: There is no task "none".\n',
    });
    await untilListed(api, '/deliveries?status=SUCCEEDED', 1, { id: newer.id });
  });

  test('a batch is listed and cancelled while it collects, and shown as one when it has gone', async ({
    cli,
    start,
    api,
    receiver,
  }) => {
    await api.put('/tasks/a', { pull: true, batch: { size: 2, wait: '1h' } });
    for (const forkId of ['full', 'full', 'open']) await api.post('/tasks/a/trigger', { forkId });
    await untilListed(api, '/deliveries', 1);
    await untilListed(api, '/tasks/a/subtasks', 1, { forkId: 'open' });
    await api.post('/tasks/a/pause');

    const listening = start(`listen --task a --forward ${receiver.url}`);
    const [waiting, sent] = await Promise.all([cli('subtasks list a'), cli('deliveries list')]);
    const cancelled = await cli('subtasks cancel a --fork open --yes');

    expect(waiting.stdout).toMatch(/^a\[open\] +batch of 1 /m);
    expect(sent.stdout).toMatch(/ a\[full\] +batch of 2 +PENDING/);
    expect(cancelled.stdout).toBe('Cancelled 1 subtask.\n');
    await untilListed(api, '/tasks/a/subtasks', 0);
    await listening.says('a is PAUSED');
    await api.post('/tasks/a/resume');
    await listening.says('batch of 2  HTTP 200');
  });
});
