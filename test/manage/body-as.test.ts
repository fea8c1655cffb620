import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { listed, putTask, send } from '../fixtures/steps.ts';
import { type Api, describe, expect, test } from '../support/index.ts';

const BINARY = Buffer.from([0, 0xff, 0xfe, 0x80, 0x0d, 0x0a]);
const BASE64 = { requestBodyAs: 'base64', requestBody: BINARY.toString('base64') };

function typed(type: string) {
  return { requestHeaders: { 'Content-Type': type } };
}

function text(requestBody: string, type?: string) {
  return { requestBodyAs: 'text', requestBody, ...(type && typed(type)) };
}

async function withSendKey(api: Api): Promise<Api> {
  return api.withKey((await api.post('/keys', { role: 'send' })).body.key);
}

type Sent = [method: string, query: string, type: string | undefined, bytes: Buffer | string];

const CASES: [name: string, fields: Record<string, unknown>, sent: Sent][] = [
  [
    'json, for DELETE',
    { requestMethod: 'DELETE', requestBodyAs: 'json', requestBody: { a: 1 } },
    ['DELETE', '', 'application/json', '{"a":1}'],
  ],
  [
    'json, of a string under another type',
    { requestBodyAs: 'json', requestBody: 'a', ...typed('text/plain') },
    ['POST', '', 'text/plain', '"a"'],
  ],
  [
    'text, under a JSON type',
    text('{ "a": 1.0 }', 'application/json'),
    ['POST', '', 'application/json', '{ "a": 1.0 }'],
  ],
  ['text, without a type', text('\ufeffé\r\n'), ['POST', '', 'text/plain; charset=utf-8', '\ufeffé\r\n']],
  ['text that is empty', text('', 'text/csv'), ['POST', '', 'text/csv', '']],
  ...(
    [
      ['ISO-8859-1', 'á', 'e1'],
      ['"windows-1252"', '€á', '80e1'],
      ['Shift_JIS', 'a日本', '6193fa967b'],
      ['utf-16be', 'a€', '006120ac'],
      ['utf-16', 'a', 'fffe6100'],
    ] as const
  ).map(([charset, body, hex]): (typeof CASES)[number] => {
    const type = `text/csv; charset=${charset}`;
    return [`text in ${charset}`, text(body, type), ['POST', '', type, Buffer.from(hex, 'hex')]];
  }),
  ['base64', BASE64, ['POST', '', 'application/octet-stream', BINARY]],
  [
    'base64 in lines, in the URL alphabet',
    { requestBodyAs: 'BASE64', requestBody: 'AP_-\r\ngA0K\n', ...typed('image/png') },
    ['POST', '', 'image/png', BINARY],
  ],
  [
    'query, for POST',
    { requestBodyAs: 'query', requestBody: { a: 'b c' } },
    ['POST', 'a=b+c', undefined, ''],
  ],
];

describe.concurrent('requestBodyAs', () => {
  test.for(CASES)(
    '%s is the same on a task, an event and a rule',
    async ([, fields, sent], { api, receiver }) => {
      await putTask(api, receiver, 'task', fields);
      await putTask(api, receiver, 'event');
      await putTask(api, receiver, 'rule', { ruleId: 'split' });

      await send(api, 'task');
      await send(api, 'event', fields);
      await send(api, 'rule', { requestBody: { requests: [fields] } });

      const [method, query, type, bytes] = sent;
      for (const request of await receiver.waitFor(3)) {
        const got = [
          request.method,
          request.url.split('?')[1] ?? '',
          request.headers['content-type'],
          request.bytes,
        ];
        expect(got, request.url).toEqual([method, query, type, Buffer.from(bytes)]);
      }
    },
  );

  test("takes the task's charset and form where the event gives none", async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { requestBodyAs: 'text', ...typed('text/csv; charset=latin1') });

    await send(api, 't', text('á'));
    await send(api, 't', { requestBody: 'á' });
    await send(api, 't', { requestBody: { a: 1 } });

    expect((await receiver.waitFor(2)).map(({ bytes }) => bytes.toString('hex'))).toEqual(['e1', 'e1']);
    const [failed] = await listed(api, '/deliveries?status=FAILED', 1);
    expect(failed.reason).toContain('requestBodyAs is text, and the body is not a string');
  });

  test('shows in debug, in the event and in its download, and survives a replay', async ({
    api,
    receiver,
  }) => {
    await putTask(api, receiver, 't', { requestBody: { replaced: true } });
    const fields = { ...BASE64, ...typed('image/png') };

    const id = await send(api, 't', fields);
    await api.post(`/events/${id}/replay`);

    expect((await receiver.waitFor(2)).map(({ bytes }) => bytes)).toEqual([BINARY, BINARY]);
    expect((await api.get(`/events/${id}`)).body).toMatchObject({
      ...fields,
      contentType: 'image/png',
      size: 6,
    });
    const download = await api.get(`/events/${id}/body`);
    expect([download.headers.get('content-type'), download.bytes]).toEqual(['image/png', BINARY]);
    expect((await api.post('/tasks/t/debug', fields)).body.requests).toMatchObject([
      { requestHeaders: { 'content-type': 'image/png' }, requestBodyBase64: BASE64.requestBody },
    ]);
  });

  test('lets conditions and rules see into a body', async ({ api, receiver }) => {
    const conditionFilter = { path: 'a', operator: 'EQUALS', value: 1 };
    await putTask(api, receiver, 'filtered', { conditionFilter });
    await putTask(api, receiver, 'wrapped', { ruleId: 'wrap' });

    await send(api, 'filtered', text('{ "a": 1 }', 'application/json'));
    await receiver.waitFor(1);
    await send(api, 'wrapped', text('a,b'));

    expect((await receiver.waitFor(2)).map((each) => each.text)).toEqual(['{ "a": 1 }', '{"wrapped":"a,b"}']);
  });

  test('base64 carries as many bytes as a source takes, and no more', async ({ api }) => {
    const post = (size: number) =>
      api.post('/events', {
        eventPattern: 'e',
        ...BASE64,
        requestBody: randomBytes(size).toString('base64'),
      });

    expect([(await post(2 ** 21)).status, (await post(2 ** 21 + 1)).status]).toEqual([202, 413]);
  });

  test('that does not fit the body is refused, on a task and on an event', async ({ api }) => {
    const cases: [object, string][] = [
      [{ requestBodyAs: 'text', requestBody: {} }, 'requestBodyAs is text, and the body is not a string'],
      [{ requestBodyAs: 'base64', requestBody: 'a,b' }, 'requestBodyAs is base64, and the body is not valid'],
      [{ requestBodyAs: 'query', requestBody: [1] }, 'requestBodyAs is query, and the body is not an object'],
      [
        { requestBodyAs: 'json', ...typed('multipart/form-data') },
        'is json, and the content type is multipart',
      ],
      [
        text('€', 'text/csv; charset=iso-8859-1'),
        'U+20AC, which cannot be written in the charset iso-8859-1',
      ],
      [text('日', 'text/csv; charset=koi8-r'), 'U+65E5'],
      [text('a', 'text/csv; charset=klingon'), 'charset, klingon, is not a known one'],
      [{ requestBodyAs: 'xml' }, 'requestBodyAs: must be one of json, text, base64, query'],
    ];
    for (const [fields, detail] of cases) {
      const task = await api.put('/tasks/t', { pull: true, ...fields });
      const event = await api.post('/events', { eventPattern: 'e', ...fields });
      for (const { status, body } of [task, event])
        expect([status, body.detail]).toEqual([422, expect.stringContaining(detail)]);
    }
  });
});

test("a condition and a rule see a source's body through its compression and charset", async ({
  api,
  receiver,
}) => {
  const { url } = (await api.put('/sources/s', { provider: 'none' })).body;
  const conditionFilter = { path: 'city', operator: 'EQUALS', value: 'Málaga' };
  await putTask(api, receiver, 'filtered', { eventPattern: 's', conditionFilter });
  await putTask(api, receiver, 'wrapped', { eventPattern: 's', ruleId: 'wrap' });
  const post = (type: string, bytes: Buffer) =>
    api.post(url, bytes, {
      key: null,
      headers: { 'content-type': `${type}; charset=windows-1252`, 'content-encoding': 'gzip' },
    });
  const form = gzipSync('city=M%E1laga');

  await post('application/x-www-form-urlencoded', form);
  await post('application/csv', gzipSync(Buffer.from('Málaga', 'latin1')));

  const requests = await receiver.waitFor(3);
  const sent = requests.map((each) => [each.headers['content-encoding'], each.body ?? each.bytes]);
  expect(sent).toContainEqual(['gzip', form]);
  expect(sent).toContainEqual([undefined, { wrapped: { city: 'Málaga' } }]);
  expect(sent).toContainEqual([undefined, { wrapped: 'Málaga' }]);
});

describe.concurrent('a send key', () => {
  test('may send text and base64, only in place of the whole body', async ({ api, receiver }) => {
    await putTask(api, receiver, 't', { requestBody: { api_key: 'own' } });
    const sender = await withSendKey(api);
    const refused = [{ requestBodyAs: 'json' }, { requestBodyAs: 'query' }, { requestBodyAs: 'text' }];

    const replies = await Promise.all(
      refused.map((each) => sender.post('/events', { eventPattern: 't', ...each })),
    );
    await send(sender, 't', text('{"a":1}'));

    expect(replies.map(({ status }) => status)).toEqual([403, 403, 422]);
    expect((await receiver.waitFor(1))[0].text).toBe('{"a":1}');
  });

  test('can replace any field of a query but the four credentials', async ({ api, receiver }) => {
    const all = (value: string) => ({
      requestBody: { api_key: value, access_token: value, password: value, secret: value, token: value },
    });
    await putTask(api, receiver, 't', { ...all('own'), requestMethod: 'GET' });

    await send(await withSendKey(api), 't', all('other'));

    const [{ url }] = await receiver.waitFor(1);
    expect(url).toBe('/t?api_key=own&access_token=own&password=own&secret=own&token=other');
  });

  test("cannot replace a task's credential in a query, which the owner can", async ({ api, receiver }) => {
    const own = { requestBody: { api_key: 'own', page: 1 } };
    await putTask(api, receiver, 'get', { ...own, requestMethod: 'GET' });
    await putTask(api, receiver, 'url', {
      requestBodyAs: 'query',
      requestUrl: `${receiver.url}/url?api_key=own`,
    });
    await putTask(api, receiver, 'post', own);
    const sender = await withSendKey(api);
    const requestBody = { api_key: 'other', page: 2, secret: 's' };
    const next = async (sending: Promise<unknown>) => {
      const count = receiver.requests.length;
      await sending;
      const request = (await receiver.waitFor(count + 1))[count]!;
      return request.url + request.text;
    };

    expect(await next(send(sender, 'get', { requestBody }))).toBe('/get?api_key=own&page=2&secret=s');
    const id = receiver.requests[0]!.headers['hookwheel-event-id'];
    expect(await next(api.post(`/events/${id}/replay`))).toBe('/get?api_key=own&page=2&secret=s');
    expect(await next(send(sender, 'url', { requestBody }))).toBe('/url?api_key=own&page=2&secret=s');
    expect(await next(send(sender, 'post', { requestBody }))).toBe(`/post${JSON.stringify(requestBody)}`);
    expect(await next(send(api, 'get', { requestBody }))).toBe('/get?api_key=other&page=2&secret=s');
    expect((await api.get(`/events/${id}`)).body).not.toHaveProperty('fromSendKey');
  });
});
