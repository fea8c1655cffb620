import { fileBody, typedBody } from '../../lib/cli/input/body.ts';
import { describe, eventually, expect } from '../support/index.ts';
import { fileWith, test } from './support.ts';

const CSV = '\uFEFFid,note\r\n1,"a: b"\r\n\r\n2,Zürich # 1\r\n';
const BINARY = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
const LATIN = Buffer.from('city\nMálaga\n', 'latin1');
const FORM = 'application/x-www-form-urlencoded';

describe('the body of send', () => {
  test.for([
    ['order.txt', 'a: 1\n', undefined, { a: 1 }],
    ['order.txt', 'hello\n', undefined, 'hello'],
    ['order.txt', 'a: 1\n', FORM, { a: 1 }],
    ['order.txt', 'a: 1\n', 'multipart/form-data', { a: 1 }],
    ['order.txt', 'a: 1\n', 'application/vnd.api+json', { a: 1 }],
    ['order.txt', '{"a": 1}\n', 'text/plain', { a: 1 }],
    ['order.yaml', 'a: 1\n', 'text/plain', { a: 1 }],
  ] as const)('%s with %j under the type %s is data', async ([name, text, contentType, requestBody]) => {
    expect(await fileBody(fileWith(name, text), { contentType, bodyAs: undefined })).toEqual({ requestBody });
  });

  test.for([
    ['rows.csv', 'id,n\n1,2\n', undefined, undefined],
    ['log.txt', 'Error: disk full\n', 'text/plain', undefined],
    ['one.jsonl', '{"a": 1}\n', 'application/x-ndjson', undefined],
    ['parts', '--b\r\n\r\n--b--\r\n', 'multipart/form-data; boundary=b', undefined],
    ['empty.csv', '', 'text/csv', undefined],
    ['order.json', '{ "a": 1 }\n', 'application/json', 'text'],
  ] as const)('%s with %j under the type %s is text', async ([name, text, contentType, bodyAs]) => {
    expect(await fileBody(fileWith(name, text), { contentType, bodyAs })).toEqual({
      requestBody: text,
      requestBodyAs: 'text',
    });
  });

  test('what is not data and has no type is refused, with what to add', async () => {
    const said = { contentType: undefined, bodyAs: undefined };

    await expect(fileBody(fileWith('a.png', BINARY), said)).rejects.toThrow(/not UTF-8.*content-type/);
    expect(() => typedBody('a,b', said)).toThrow('not valid JSON');
    expect(typedBody('a,b', { ...said, contentType: 'text/csv' })).toEqual({
      requestBody: 'a,b',
      requestBodyAs: 'text',
    });
  });

  test.for([
    ['a.json', `"${'x'.repeat(3_000_000)}"`],
    ['a.csv', 'x'.repeat(2 * 1024 * 1024 + 1)],
    ['unread.json', 'not JSON'.repeat(2_000_000)],
  ] as const)('a file that is too large is refused with the limit, case %#', async ([name, content]) => {
    await expect(
      fileBody(fileWith(name, content), { contentType: 'text/csv', bodyAs: undefined }),
    ).rejects.toThrow(`${name} is too large: an event may be at most 2 MiB`);
  });
});

describe.concurrent('bytes', () => {
  const BODIES = [
    ['text/csv', Buffer.from(CSV)],
    ['application/csv; charset=windows-1252', LATIN],
    ['text/csv; charset=iso-8859-1', Buffer.from('Zürich')],
    ['image/png', BINARY],
  ] as const;

  const byType = (requests: readonly { headers: Record<string, string>; bytes: Buffer }[]) =>
    Object.fromEntries(requests.map(({ headers, bytes }) => [headers['content-type'], bytes]));

  test('a file arrives as it is, and again after an export and an import', async ({ cli, api, receiver }) => {
    await api.put('/tasks/a', {
      requestUrl: receiver.url,
      eventPattern: 'file',
      requestBody: { a: 1 },
    });

    await Promise.all(
      BODIES.map(([type, bytes]) =>
        cli(['send', 'file', '-f', fileWith('rows.csv', bytes), '-H', `Content-Type: ${type}`]),
      ),
    );
    expect(byType(await receiver.waitFor(4))).toEqual(Object.fromEntries(BODIES));

    await cli('events import - --yes', (await cli('events export')).stdout);
    expect(byType((await receiver.waitFor(8)).slice(4))).toEqual(Object.fromEntries(BODIES));
  });

  test("an export carries a source's bytes, whatever they are", async ({ cli, api, receiver }) => {
    const bodies = [...BODIES, ['application/json', Buffer.from('{"cut off')] as const];
    await api.put('/sources/in', { provider: 'none' });
    for (const [type, bytes] of bodies)
      await api.root.post(`/v1/in/${api.namespace}/in`, bytes, { headers: { 'content-type': type } });
    const copy = api.inNamespace(`${api.namespace}-copy`);
    await copy.put('/tasks/a', { requestUrl: receiver.url, eventPattern: '*' });

    const { stdout: lines } = await cli('events export');
    expect((await cli(`events import - --yes -n ${copy.namespace}`, lines)).stdout).toBe(
      'Imported 5 events.\n',
    );

    expect(byType(await receiver.waitFor(5))).toEqual(Object.fromEntries(bodies));
  });
});

describe.concurrent('a large input', () => {
  const line = (eventPattern: string, size: number) =>
    JSON.stringify({ eventPattern, requestBody: 'x'.repeat(size) });

  test('is read to its end before anything is sent, from a pipe too', async ({ cli, api }) => {
    const lines = [
      line('first', 1),
      line('huge', 13_000_000),
      line('large', 5_000_000),
      line('last', 1),
    ].join('\n');

    expect(await cli('events import - --yes', `${lines}\n{"cut`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('stdin:5: This is not valid JSON'),
    });
    expect((await api.get('/events')).body.items).toEqual([]);

    expect(await cli('events import - --yes', lines)).toMatchObject({
      code: 1,
      stdout: 'Imported 2 events; 2 refused.\n',
      stderr: expect.stringMatching(/stdin:2: .*at most 2 MiB.*\nerror: stdin:3: .*at most 2 MiB/),
    });
    await eventually(async () =>
      expect((await api.get('/events')).body.items).toMatchObject([
        { eventPattern: 'last' },
        { eventPattern: 'first' },
      ]),
    );
  });

  test('a task that is too large does not stop the others', async ({ cli }) => {
    const tasks = [
      { id: 'big', pull: true, requestBody: 'x'.repeat(5_000_000) },
      { id: 'small', pull: true },
    ];

    expect(
      await cli('tasks put - --yes', tasks.map((task) => JSON.stringify(task)).join('\n')),
    ).toMatchObject({
      code: 1,
      stdout: 'Created small.\n',
      stderr: expect.stringMatching(/stdin:1: .*at most 128 KiB/),
    });
  });
});
