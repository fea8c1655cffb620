import { listed, putTask, reads, send } from '../fixtures/steps.ts';
import { describe, expect } from '../support/index.ts';
import { fileWith, test } from './support.ts';

describe.concurrent('seeing what happened', () => {
  test('events show gives the reason for each task', async ({ cli, api, receiver }) => {
    const conditionFilter = { path: 'total', operator: 'GREATER', value: 100 };
    await putTask(api, receiver, 'big', { eventPattern: 'order', conditionFilter });
    await putTask(api, receiver, 'later', { eventPattern: 'order', eventDelay: '1h' });
    await putTask(api, receiver, 'held', { eventPattern: 'order' });
    await api.post('/tasks/held/pause');
    const [id, stray] = [await send(api, 'order', { requestBody: { total: 40 } }), await send(api, 'stray')];
    for (const each of [id, stray]) await reads(api, `/events/${each}/trace`, { processed: true });
    await listed(api, '/deliveries', 1);

    const [shown, json, unmatched, list] = await Promise.all([
      cli(`events show ${id}`),
      cli(`events show ${id} --json`),
      cli(`events show ${stray}`),
      cli('deliveries list'),
    ]);

    expect(shown.stdout).toMatch(/\nbig {2}FILTERED\n {2}.*total GREATER 100.*40\n/);
    expect(shown.stdout).toMatch(/\nlater {2}WAITING until 20/);
    expect(shown.stdout).toMatch(/\ndlv_\w+ {2}held {2}PENDING \(waiting for PAUSE\)\n/);
    expect(json.json).toMatchObject({
      id,
      deliveries: [{ taskId: 'held' }],
      processed: true,
      outcomes: { length: 3 },
    });
    expect(unmatched.stdout).toContain('\nIt matched no task.\n');
    expect(list.stdout).toMatch(/WAITING FOR.*\n.*PENDING +PAUSE/);
  });

  test('events show does without the trace on an older stack', async ({ launch, receiver }) => {
    receiver.handle(({ url }) => ({
      status: url.endsWith('/trace') ? 404 : 200,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(url.includes('/deliveries') ? { items: [], cursor: null } : { id: 'evt_1' }),
    }));

    expect(await launch(`events show evt_1 --url ${receiver.url} --key k`).ended).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('It has no deliveries'),
    });
  });

  test('stats counts, and a retry takes only what matches its pattern and status', async ({
    cli,
    api,
    receiver,
  }) => {
    receiver.handle(({ body }) => body.status);
    await putTask(api, receiver, 'all', { eventPattern: '*', retryLimit: 0, maxErrors: 0 });
    for (const [name, status] of [
      ['a.x', 503],
      ['a.x', 404],
      ['b', 503],
    ] as const)
      await send(api, name, { requestBody: { status } });
    await listed(api, '/deliveries?status=FAILED', 3);
    await api.post('/tasks/all/disable');

    const [stats, retry] = await Promise.all([
      cli('stats'),
      cli('deliveries retry --pattern a.* --response-status 5xx --yes'),
    ]);

    expect(stats.stdout).toMatch(/^TIME +EVENTS +SUCCEEDED +FAILED +P50 +P95\n/);
    for (const row of [/\nTotal +3 +0 +3 +\d+ ms/, /\nall +3 +0 +3 /, /\na\.x +2 +0 +2 /])
      expect(stats.stdout).toMatch(row);
    expect(retry.stderr).toMatch(/^Left 1 delivery: .* --pattern 'a\.\*' --response-status 5xx /);
  });

  test('stats asks again until the counts are complete', async ({ launch, receiver }) => {
    const totals = { events: 0, deliveries: {}, durationMs: { p50: null, p95: null } };
    receiver.handle(({ index }) => ({
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ buckets: [], totals, byTask: [], byEvent: [], complete: index === 2 }),
    }));

    const { code, json } = await launch(`stats --from 7d --json --url ${receiver.url} --key k`).ended;

    expect([code, json.complete, receiver.requests.length]).toEqual([0, true, 3]);
    expect(new Set(receiver.requests.map(({ url }) => url))).toEqual(
      new Set([expect.stringContaining('step=1d')]),
    );
  });

  test('a dry run of a file names each bad field, and stores nothing', async ({ cli, api }) => {
    const file = fileWith(
      'tasks.yaml',
      '- id: good\n  pull: true\n- id: bad\n  pull: true\n  retryLimt: 3\n',
    );

    expect(await cli(`tasks put ${file} --dry-run`)).toMatchObject({
      code: 1,
      stdout: 'good is valid.\n',
      stderr: `error: ${file}:5: retryLimt is not a known field; did you mean retryLimit?\n`,
    });
    expect((await api.get('/tasks/good')).status).toBe(404);
  });
});
