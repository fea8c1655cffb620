import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compilePattern, nested } from '../../lib/local/aws/event-pattern.ts';
import { Api, eventually, expect, scratchFolder, test } from '../support/index.ts';

test('--watch loads the rules, their variables and the file again, and outlives a mistake', async ({
  dev,
  receiver,
}) => {
  const folder = scratchFolder();
  const write = (name: string, text: string) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const rule = (name: string) =>
    `export const ${name} = () => [{ requestBody: [word, process.env.COLOUR, process.env.API_URL] }];`;
  const config = (ruleId: string, more = '') =>
    write(
      'hookwheel.yaml',
      `name: app\nnamespace: shop\ntasks:\n  a: { eventPattern: a, ruleId: ${ruleId}, requestUrl: '\${API_URL}' }\n${more}`,
    );
  write('word.ts', "export const word = 'one';");
  const rules = write('rules.ts', `import { word } from './word.ts';\n${rule('first')}`);
  const vars = write('vars', `COLOUR=red\nAPI_URL=${receiver.url}`);
  const running = dev([
    '--port',
    '0',
    '--data',
    scratchFolder(),
    '--rules',
    rules,
    '--vars',
    vars,
    '--config',
    config('first', '  b: { pull: true }'),
    '--watch',
  ]);
  const api = new Api(await running.ready(), 'shop');
  const says = (text: string) => eventually(() => expect(running.stdout).toContain(text));
  const delivered = async () => {
    const { id } = (await api.post('/events', { eventPattern: 'a' })).body;
    return (await receiver.waitFor(1, { where: ({ headers }) => headers['hookwheel-event-id'] === id }))[0]
      .body;
  };
  expect(await delivered()).toEqual(['one', 'red', api.url]);
  await says('Rules do not get API_URL');

  write('word.ts', 'export const = ;');
  await says('word.ts:1: Expected identifier');
  config('second');
  await says('hookwheel.yaml:4: tasks.a.ruleId names no deployed rule');
  expect(await delivered()).toEqual(['one', 'red', api.url]);

  write('rules.ts', `import { word } from './word.ts';\n${rule('second')}`);
  write('vars', `COLOUR=blue\nAPI_URL=${receiver.url}`);
  write('word.ts', "export const word = 'two';");
  await says('updated 1 task and deleted 1 task');
  await eventually(async () => expect(await delivered()).toEqual(['two', 'blue', api.url]));
  expect(await running.stop()).toBe(0);
});

test.concurrent.for([
  [['--app', 'echo It broke; exit 3'], 'failed:\nIt broke'],
  [['--app', 'true'], 'wrote no CDK assembly'],
  [['--config', 'package.json'], 'package.json:3: version is not a known field'],
  [['--vars', 'missing.env'], 'Cannot read missing.env'],
] as const)('dev %j says why it does not start', async ([flags, reason], { dev }) => {
  const running = dev(['--port', '0', '--data', scratchFolder(), ...flags]);

  expect(await running.exited).toBe(1);
  expect(running.stderr).toContain(reason);
  expect(running.stderr).not.toMatch(/^\s+at /m);
});

test.for<[object, unknown[], unknown[]]>([
  [
    ['a', 5, null],
    ['a', 5, null, ['b', 'a']],
    ['5', 'A', undefined, []],
  ],
  [[{ prefix: 'ab' }], ['abc'], ['Abc', 1]],
  [[{ suffix: { 'equals-ignore-case': '.PNG' } }], ['a.png'], ['a.jpg']],
  [[{ 'equals-ignore-case': 'Ab' }], ['aB'], ['abc']],
  [[{ 'anything-but': ['a', 'b'] }], ['c', 1], ['a', undefined]],
  [[{ 'anything-but': { prefix: 'a' } }], ['ba'], ['ab']],
  [[{ numeric: ['>', 0, '<=', 5] }], [5, 0.1], [0, 6, '3']],
  [[{ exists: false }], [undefined, { inner: 1 }], [null, '']],
  [[{ cidr: '10.0.0.0/24' }], ['10.0.0.255'], ['10.0.1.0', 'text']],
  [[{ wildcard: 'a.*/\\*' }], ['a.b/*', 'a./*'], ['ab/*', 'a.b/c']],
  [{ 'a.b': [1] }, [{ a: { b: 1 } }, [{ 'a.b': 1 }]], [{ a: 1 }, undefined]],
  [{ $or: [{ a: [1] }, { b: [2] }] }, [{ b: 2 }], [{ a: 2 }]],
])('the local bus matches %j as EventBridge does', ([field, matching, others]) => {
  const matches = compilePattern(nested({ field } as any) as any);
  const results = (values: unknown[]) =>
    values.map((value) => matches(nested(JSON.parse(JSON.stringify({ field: value }))) as any));

  expect([results(matching), results(others)]).toEqual([matching.map(() => true), others.map(() => false)]);
});
