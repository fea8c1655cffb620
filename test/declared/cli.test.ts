import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { parse } from 'yaml';
import { readDeclaredFile } from '../../lib/cli/declared/file.ts';
import { readVariables } from '../../lib/cli/input/variables.ts';
import { fileWith, test } from '../cli/support.ts';
import { describe, expect, scratchFolder } from '../support/index.ts';

function project(files: Record<string, string>): string {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return join(folder, 'hookwheel.yaml');
}

const FILE = `name: billing
namespace: elsewhere
x-defaults: &defaults { retryLimit: 3 }
sources:
  billing: { provider: stripe, secret: '\${STRIPE_SECRET}' }
tasks:
  invoices:
    <<: *defaults
    source: billing
    requestUrl: \${APP_URL:-http://localhost:3000}/invoices
    requestHeaders: { X-Team: billing, X-Debug: 'yes' }
    concurrency: \${WORKERS:-2}
  alerts:
    eventPattern: alert
    requestUrl: https://example.com/\${SLACK_TOKEN}
  laptop: { eventPattern: test, pull: true }
`;

describe.concurrent('the command', () => {
  test('shows what it will change, asks, applies it, and prunes', async ({ api, cli }) => {
    const file = project({
      'hookwheel.yaml': FILE,
      'hookwheel.prod.yaml': 'tasks:\n  laptop: null\n  invoices:\n    requestHeaders: { x-debug: null }\n',
      '.env': 'STRIPE_SECRET=whsec_laptop\nSLACK_TOKEN=hidden-one\n',
      '.env.prod':
        'STRIPE_SECRET=whsec_live\nSLACK_TOKEN=hidden-two\nexport APP_URL="https://app.example.com" # live\nWORKERS=8\n',
    });
    const apply = (flags: string) => cli(`apply ${file} -n ${api.namespace}${flags}`);

    const asked = await apply('');
    expect(asked).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(
        /would create 1 source and create 3 tasks in the namespace test-.*Add --yes/,
      ),
    });
    expect(asked.stdout).toContain('+ task invoices\n    requestUrl: http://localhost:3000/invoices\n');
    expect((await api.get('/tasks')).body.items).toEqual([]);
    expect((await apply(' --yes')).stdout).toContain('Applied: created 1 source and created 3 tasks');

    const changed = await apply(' --env prod --prune --yes');
    expect(changed.stdout.split('\n').slice(0, -2)).toEqual([
      '~ source billing',
      '    secret: ******** → ********',
      '~ task invoices',
      '    requestUrl: http://localhost:3000/invoices → https://app.example.com/invoices',
      '    requestHeaders.X-Debug: yes → (not set)',
      '    concurrency: 2 → 8',
      '~ task alerts',
      '    requestUrl: ******** → ********',
      '- task laptop',
    ]);
    expect((await api.get('/tasks/invoices')).body).toMatchObject({
      retryLimit: 3,
      concurrency: 8,
      managedBy: 'file:billing',
    });
    expect(await apply(' --env prod')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^Nothing to change/),
    });
  });

  test("passes over a .env that is Python's folder", async ({ cli }) => {
    const file = project({ 'hookwheel.yaml': 'tasks: { a: { pull: true } }' });
    mkdirSync(join(file, '..', '.env'));

    expect(await cli(['validate', file])).toMatchObject({ code: 0, stderr: '' });
  });

  test('names the line of an error that only the stack can find', async ({ cli }) => {
    const file = fileWith(
      'tasks.yaml',
      'tasks:\n  good: { pull: true }\n  a.b:\n    eventPattern: a\n    destination: jobs\n',
    );

    const { code, stderr } = await cli(`apply ${file} --yes`);

    expect(code).toBe(1);
    expect(stderr).toContain(`error: ${file}:5: tasks.a.b.destination names no destination`);
    expect(stderr).toContain('so nothing was changed');
  });

  test('will not choose between the URL of the shell and that of the variables', async ({ cli }) => {
    const file = project({ 'hookwheel.yaml': 'name: a', '.env.prod': 'HOOKWHEEL_URL=https://api.invalid\n' });

    expect(await cli(`apply ${file} --env prod`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('choose with --url'),
    });
  });

  test('starts a file that is valid without a stack, and a schema that tells good files from bad', async ({
    launch,
  }) => {
    const folder = join(scratchFolder(), 'Café shop');
    mkdirSync(folder);
    const file = join(folder, 'hookwheel.yaml');

    expect((await launch(['init', file]).ended).code).toBe(0);

    const [again, checked] = await Promise.all([
      launch(['init', file]).ended,
      launch(['validate', file]).ended,
    ]);
    expect(again).toMatchObject({ code: 1, stderr: expect.stringContaining('exists already') });
    expect(checked).toMatchObject({
      code: 0,
      stdout: `${file} is valid: 0 sources and 1 task.\n`,
      stderr: '',
    });
    const isValid = new Ajv({ strict: false }).compile(
      JSON.parse(readFileSync(join(folder, 'hookwheel.schema.json'), 'utf8')),
    );
    expect(parse(readFileSync(file, 'utf8')).name).toBe('Cafe-shop');
    expect([isValid(parse(readFileSync(file, 'utf8'))), isValid(parse(FILE, { merge: true }))]).toEqual([
      true,
      true,
    ]);
    expect(
      [{ task: {} }, { tasks: { a: { retryLimt: 1 } } }, { tasks: { a: { retryLimit: 'many' } } }].map(
        (each) => isValid(each),
      ),
    ).toEqual([false, false, false]);
  });

  test('sends a file through a source, as often as it is asked to', async ({ api, cli, receiver }) => {
    const sources = {
      repo: { provider: 'github', secret: 's' },
      billing: { provider: 'stripe', secret: 's' },
    };
    await api.post('/apply', {
      sources,
      tasks: Object.fromEntries(
        Object.keys(sources).map((source) => [source, { source, requestUrl: receiver.url }]),
      ),
    });
    const file = fileWith(
      'event.json',
      Buffer.from('\uFEFF{\r\n"id": "evt_1", "type": "invoice.paid", "total": 1.10}', 'utf16le'),
    );

    const runs = await Promise.all(
      [
        `send --source billing -f ${file}`,
        `send --source billing -f ${file}`,
        `send push --source repo -f ${file}`,
        `send --source repo -f ${file}`,
      ].map((words) => cli(words)),
    );

    const got = await receiver.waitFor(4);
    expect(
      got.map(({ headers }) => [headers['hookwheel-event-pattern'], headers['x-github-event']].join()).sort(),
    ).toEqual(['billing.invoice.paid,', 'billing.invoice.paid,', 'repo,', 'repo.push,push']);
    expect(got[0].text).toBe('{"id":"evt_1","type":"invoice.paid","total":1.10}');
    expect(runs.map(({ stderr }) => stderr)).toEqual(['', '', '', expect.stringContaining('x-github-event')]);
  });
});

describe('a file', () => {
  const read = (text: string | Buffer, variables = {}, overlay?: string) =>
    readDeclaredFile(fileWith('base.yaml', text), overlay && fileWith('overlay.yaml', overlay), variables);
  const errorsIn = async (...given: Parameters<typeof read>) => {
    const file = await read(...given);
    return file.errors.map((error) => file.describe(error).replace(/^\S*\//, ''));
  };

  test('names each unset variable once, with its line, beside the other errors', async () => {
    expect(
      await errorsIn(`${FILE}task: {}\n`, { WORKERS: 'many' }, 'tasks:\n\n  laptop: { debounce: soon }'),
    ).toEqual([
      'base.yaml:17: task is not a known field; did you mean tasks?',
      'base.yaml:5: sources.billing.secret uses the variable STRIPE_SECRET, which is not set',
      'base.yaml:15: tasks.alerts.requestUrl uses the variable SLACK_TOKEN, which is not set',
      expect.stringMatching(
        /^base.yaml:12: tasks.invoices.concurrency must be false, true or a whole number/,
      ),
      expect.stringMatching(/^overlay.yaml:3: tasks.laptop.debounce /),
    ]);
  });

  test.for(['a\ntasks: {b: 1}', '"quoted" \\', '${OTHER}', '$& $1', '007', 'true', '{"a": 1}'])(
    'keeps the value %j as text',
    async (VALUE) => {
      const { body, errors } = await read(
        'tasks:\n  a:\n    pull: true\n    description: ${VALUE}\n    requestBody: { text: "${VALUE}", literal: "$${VALUE}" }',
        { VALUE },
      );

      expect(errors).toEqual([]);
      expect(body.tasks).toEqual({
        a: { pull: true, description: VALUE, requestBody: { text: VALUE, literal: '${VALUE}' } },
      });
    },
  );

  test('takes a number or a flag from a variable where the field needs one', async () => {
    const { body } = await read('tasks:\n  a:\n    pull: ${ON}\n    batch:\n      size: ${SIZE:-5}', {
      ON: 'True',
      SIZE: '',
    });

    expect(body.tasks).toEqual({ a: { pull: true, batch: { size: 5 } } });
  });

  test.for(['${A', '${1A}', '${A:?}', '${A:-${B}}', '${}'])('refuses the placeholder %s', async (text) => {
    expect(
      await errorsIn(`tasks:\n  a:\n    pull: true\n    description: ${text}`, { A: '', B: 'b' }),
    ).toEqual([expect.stringMatching(/^base.yaml:4: .*starts no variable/)]);
  });

  test('says to quote a variable inside braces', async () => {
    await expect(read('sources:\n  a: { provider: stripe, secret: ${SECRET} }')).rejects.toThrow(
      /:2: .*in quotes/,
    );
  });

  test('is the same however it was saved', async () => {
    const variables = { STRIPE_SECRET: 's', SLACK_TOKEN: 't' };
    const crlf = `\uFEFF${FILE.replaceAll('\n', '\r\n')}`;

    for (const saved of [crlf, Buffer.from(crlf, 'utf16le')])
      expect((await read(saved, variables)).body).toEqual((await read(FILE, variables)).body);
  });

  test('of variables is read as it is usually written, and a bad line is named', async () => {
    const text =
      "\uFEFF# It's a comment\r\nA=1\r\n  \r\n  # indented\r\nexport B = \"two\nlines\"\r\nC='#3' # why\r\nD=\r\nE=a=b";

    expect(await readVariables(fileWith('.env', text))).toEqual({
      A: '1',
      B: 'two\nlines',
      C: '#3',
      D: '',
      E: 'a=b',
    });
    for (const bad of ['B: 2', 'B="open'])
      await expect(readVariables(fileWith('.env', `A=1\n${bad}\nC=3`))).rejects.toThrow('.env:2:');
  });
});
