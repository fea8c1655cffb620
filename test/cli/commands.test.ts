import { describe, eventually, expect } from '../support/index.ts';
import { fileWith, test } from './support.ts';

const EXACT = '{"id":1152921506151679042,"price":1.10}';

describe.concurrent('tasks', () => {
  test('put writes the good tasks of a file, and names the line of each bad field', async ({ cli, api }) => {
    const file = fileWith(
      'tasks.yaml',
      `- id: good\n  pull: true\n  requestBody: ${EXACT}\n- id: bad\n  pull: true\n  retryLimt: 3\n`,
    );

    expect(await cli(`tasks put ${file}`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--yes'),
    });
    expect((await api.get('/tasks/good')).status).toBe(404);

    expect(await cli(`tasks put ${file} --yes`)).toMatchObject({
      code: 1,
      stdout: 'Created good.\n',
      stderr: `error: ${file}:6: retryLimt is not a known field; did you mean retryLimit?\n`,
    });
    expect((await api.get('/tasks/good')).text).toContain(EXACT);
  });

  test('what get prints can be put back, and what list prints cannot', async ({ cli, api }) => {
    await api.put('/tasks/a', `{"pull": true, "cron": "0 9 1 1 *", "requestBody": ${EXACT}}`);
    const [one, listed] = await Promise.all([cli('tasks get a --json'), cli('tasks list --json')]);

    expect((await cli('tasks put - --id b', one.stdout)).stdout).toBe('Created b.\n');
    expect((await cli('tasks put -', listed.stdout)).stderr).toContain('leaves out its body');

    expect((await api.get('/tasks/b')).text).toContain(EXACT);
    expect((await api.get('/tasks/a')).text).toContain(EXACT);
  });

  test('they are switched, listed and deleted', async ({ cli, api }) => {
    await Promise.all(
      ['a', 'b', 'c'].map((id) => api.put(`/tasks/${id}`, { pull: true, eventPattern: `${id}.*` })),
    );

    expect(await cli('tasks disable a b none --yes')).toMatchObject({
      code: 1,
      stdout: 'Disabled a.\nDisabled b.\n',
    });
    expect((await cli('tasks enable b --json')).json.status).toBe('ACTIVE');
    expect((await cli('tasks list --status disabled')).stdout).toMatch(
      /^ID +STATUS +ON .*\na +DISABLED +a\.\* .*pull\n$/,
    );
    expect((await cli('tasks list --limit 2')).stderr).toContain('There are more');
    expect((await cli('tasks delete a')).code).toBe(0);
    expect((await cli('tasks delete --all --yes')).stdout).toBe('Deleted 2 tasks.\n');
  });
});

describe.concurrent('events', () => {
  test('a dry run explains each matching task, and sends nothing', async ({ cli, api }) => {
    const conditionFilter = { path: 'price', operator: 'GREATER', value: 2 };
    await api.put('/tasks/dear', { pull: true, eventPattern: 'order.*', conditionFilter });
    await api.put('/tasks/every', { pull: true, eventPattern: ['user.new', '*'] });
    await api.put('/tasks/other', { pull: true, eventPattern: 'user.*' });

    const { stdout } = await cli(`send order.paid --data ${EXACT} --dry-run`);

    expect(stdout).toContain(
      'dear: The event does not meet the conditions\n  false price GREATER 2 (found 1.10)\nevery: would fire',
    );
    expect(stdout).toContain(EXACT);
    expect(stdout).not.toContain('other');
    expect((await api.get('/events')).body.items).toEqual([]);
  });

  test('a sent event is shown with its attempts, and no control character is printed', async ({
    cli,
    api,
    receiver,
  }) => {
    const hostile = '\u001b[2J\u009b\u007f\r\u202e';
    receiver.handle(() => ({ status: 500, body: `no${hostile}` }));
    await api.put('/tasks/a', { requestUrl: receiver.url, eventPattern: 'a', retryLimit: 0 });

    const body = `[${EXACT},${JSON.stringify(hostile)}]`;
    const id = (
      await cli(['send', 'a', '--file', '-', '--fork', hostile, '-H', 'X-Shop: 7'], body)
    ).stdout.trim();

    const [request] = await receiver.waitFor(1);
    expect([request.text, request.headers['x-shop']]).toEqual([body, '7']);
    const delivery = await eventually(
      async () => (await api.get('/deliveries?status=FAILED')).body.items[0].id,
    );
    const [shown, asJson, raw, ...others] = await Promise.all([
      cli(`events show ${id}`),
      cli(`events show ${id} --json`),
      cli(`events show ${id} --body`),
      ...['events list', 'deliveries list', `deliveries show ${delivery}`].map((words) => cli(words)),
    ]);
    expect(shown.stdout).toContain('1152921506151679042');
    expect(shown.stdout).toMatch(/FAILED.*\n {2}Attempt 1 .*500.*\n {4}responseBody {2}no\\u001b/);
    expect(asJson.json.deliveries[0].attempts[0].responseBody).toBe(`no${hostile}`);
    expect(raw.stdout).toBe(body);
    for (const { stdout } of [shown, asJson, ...others]) {
      expect(stdout).toContain('\\u009b');
      expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    }
  });

  test('an export imports elsewhere unchanged, and only once', async ({ cli, api }) => {
    const copy = api.inNamespace(`${api.namespace}-copy`);
    await Promise.all([api, copy].map((each) => each.put('/tasks/a', { pull: true })));
    await api.post('/events', `{"eventPattern": "first", "forkId": "f", "requestBody": ${EXACT}}`);
    await api.post('/tasks/a/trigger', { requestBody: 'second' });
    await api.put('/sources/form', { provider: 'none' });
    await api.root.post(`/v1/in/${api.namespace}/form`, 'a=1', {
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
    });

    const { stdout: lines } = await cli('events export');
    const first = await cli(`events import - -n ${copy.namespace} --yes --json`, lines);
    const second = await cli(
      `events import - -n ${copy.namespace} --yes --json`,
      `${lines}{"eventPatern": "x"}\n`,
    );

    expect(first).toMatchObject({ code: 0, json: { imported: 3 } });
    expect(second).toMatchObject({ code: 1, json: { imported: 0, duplicates: 3, refused: 1 } });
    expect(second.stderr).toContain('stdin:4: eventPatern is not a known field');
    const { items } = (await copy.get('/events?order=asc')).body;
    const events = await Promise.all(items.map(({ id }: any) => copy.get(`/events/${id}`)));
    expect(events[0].text).toContain(EXACT);
    expect(events.map(({ body }) => body)).toMatchObject([
      { eventPattern: 'first', forkId: 'f' },
      { taskId: 'a', requestBody: 'second' },
      { requestBody: 'a=1', requestHeaders: { 'content-type': 'application/x-www-form-urlencoded' } },
    ]);
  });

  test('a period may be a date, which includes its whole day, or any ISO 8601 time', async ({
    cli,
    api,
    start,
  }) => {
    const { id } = (await api.post('/events', { eventPattern: 'a' })).body;
    const { createdAt } = (await api.get(`/events/${id}`)).body;
    const date = createdAt.slice(0, 10);
    const hour = createdAt.slice(0, 13).replaceAll('-', '');
    const tail = start(`tail --from ${date}`);

    const found = await Promise.all(
      [`--from ${date} --to ${date}`, `--from ${hour}`, '--from PT1H', `--to ${date}T00:00+01:00`].map(
        async (period) => (await cli(`events list --json ${period}`)).json.length,
      ),
    );

    expect(found).toEqual([1, 1, 1, 0]);
    await tail.says(id);
  });

  test('replay, cancel and retry take ids or filters', async ({ cli, api }) => {
    await api.put('/tasks/a', { pull: true, eventPattern: 'a' });
    await api.post('/events', { eventPattern: 'a' });

    expect((await cli('events replay')).code).toBe(2);
    expect((await cli('events replay --pattern a --from 1h --yes')).stdout).toBe('Replayed 1 event.\n');
    const id = await eventually(async () => (await api.get('/deliveries')).body.items[1].id);
    expect((await cli('deliveries cancel --task a --yes')).stdout).toBe('Cancelled 2 deliveries.\n');
    expect(await cli(`deliveries retry ${id} dlv_none --yes`)).toMatchObject({
      code: 1,
      stdout: 'Retried 1 delivery.\n',
    });
    expect((await api.get(`/deliveries/${id}`)).body.status).toBe('PENDING');
  });
});

describe.concurrent('warnings', () => {
  test('put shows them at their lines, and in its JSON', async ({ cli }) => {
    const { code, stderr, json } = await cli(
      'tasks put - --json',
      'id: a\npull: true\neventPattern: a.x, a.y\u202e\n',
    );

    expect([code, json[0].warnings]).toMatchObject([0, [{ path: 'eventPattern' }]]);
    expect(stderr).toMatch(/^warning: stdin:3: eventPattern /);
    expect(stderr).not.toContain('\u202e');
  });

  test('send shows them, and an import shows each once', async ({ cli }) => {
    const line = JSON.stringify({ eventPattern: 'a.x, a.y' });

    const [sent, imported] = await Promise.all([
      cli(['send', 'a.x, a.y', '--json']),
      cli('events import - --yes --json', `${line}\n${line}\n`),
    ]);

    expect(sent.stderr).toBe(`warning: eventPattern ${sent.json.warnings[0].message}\n`);
    expect(imported.stderr).toMatch(/^warning: stdin:1 and 1 more: eventPattern .*\n$/);
    expect(imported.json).toMatchObject({ imported: 2, warnings: [{ place: 'stdin:1', count: 2 }] });
  });
});

describe.concurrent('access', () => {
  test('a source takes its secret from a file, and is listed and deleted', async ({ cli, api }) => {
    const settings = fileWith('source.yaml', 'provider: token\nquery: token\n');
    const secret = fileWith('secret.txt', '\uFEFFsesame\r\n');

    const url = (await cli(`sources put partner ${settings} --secret-file ${secret}`)).stdout.trim();

    expect((await api.post(`${url}?token=sesame`, {})).status).toBe(200);
    expect((await cli('sources list')).stdout).toContain(url);
    await cli('sources delete partner');
    expect((await cli('sources get partner')).code).toBe(1);
  });

  test('a key and a secret are printed alone, for a script to take', async ({ cli, api }) => {
    const key = (await cli('keys create --role manage')).stdout.trim();
    const secret = (await cli(`secret rotate --key ${key}`)).stdout.trim();

    expect((await api.get('/secret')).body).toEqual({ secret });
    const [{ id }] = (await cli('keys list --json')).json;
    await cli(`keys delete ${id}`);
    expect((await api.get('/keys')).body.items).toEqual([]);
  });

  test('doctor passes a healthy namespace, and names a task that has stopped', async ({
    cli,
    api,
    receiver,
  }) => {
    receiver.handle(() => 410);
    await api.put('/tasks/gone', { requestUrl: receiver.url });
    const healthy = await cli('doctor --json');
    expect(healthy.code).toBe(0);
    expect(new Set(healthy.json.checks.map(({ result }: any) => result))).toEqual(new Set(['ok']));

    await api.post('/tasks/gone/trigger', { forkId: 'f' });
    await eventually(async () =>
      expect((await api.get('/tasks/gone?forkId=f')).body.status).toBe('MAX-ERRORS-REACHED'),
    );
    await api.post('/tasks/gone/trigger');
    await eventually(async () =>
      expect((await api.get('/tasks/gone')).body.status).toBe('MAX-ERRORS-REACHED'),
    );

    expect(await cli('doctor')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(
        /FAIL +tasks .*\(gone, gone\[f\]\).*tasks recover gone .*WARN +failures/s,
      ),
    });
  });
});
