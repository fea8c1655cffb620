import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTcpServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { eventually, sleep } from '../support/wait.ts';
import { attempt, newSender, rawServer, serve } from './rig.ts';

const OK = 'HTTP/1.1 200 OK\r\n';
const BODY = 'Content-Length: 2\r\n\r\nok';
const CONTINUE = 'HTTP/1.1 100 Continue\r\n\r\n';

/** Each is written in the pieces given, with the body that can be told from it. */
const ODD: [string, string[], string][] = [
  ['100 Continue first', [CONTINUE, OK + BODY], 'ok'],
  ['100 Continue in the same packet', [CONTINUE + OK + BODY], 'ok'],
  [
    '102 and 103 first',
    ['HTTP/1.1 102 Processing\r\n\r\n', 'HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n', OK + BODY],
    'ok',
  ],
  ['a 20 KB header', [`${OK}X-Big: ${'a'.repeat(20_000)}\r\n${BODY}`], 'ok'],
  ['a 1 MB header', [`${OK}X-Big: ${'a'.repeat(1_000_000)}\r\n${BODY}`], ''],
  ['bare line feeds', ['HTTP/1.1 200 OK\nContent-Length: 2\n\nok'], 'ok'],
  [
    'bare line feeds after 100 Continue',
    ['HTTP/1.1 100 Continue\n\n', 'HTTP/1.1 200 OK\n', 'Content-Length: 2\n\nok'],
    'ok',
  ],
  ['a folded header', [`${OK}X-A: 1\r\n 2\r\n${BODY}`], 'ok'],
  ['a space in the name of a header', [`${OK}X A: 1\r\n${BODY}`], expect.any(String)],
  ['a line that is no header', [`${OK}Warning from a script\r\n${BODY}`], expect.any(String)],
  ['its length twice', [`${OK}Content-Length: 2\r\n${BODY}`], expect.any(String)],
  ['a length that is no number', [`${OK}Content-Length: two\r\n\r\nok`], ''],
  [
    'both a length and chunks',
    [`${OK}Content-Length: 9\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n`],
    'ok',
  ],
  ['broken chunks', [`${OK}Transfer-Encoding: chunked\r\n\r\nnot a chunk`], ''],
  ['more body than its length', [`${OK + BODY} and more`], 'ok'],
  ['a second reply', [`${OK + BODY}HTTP/1.1 500 No\r\n${BODY}`], 'ok'],
  ['a byte-order mark first', [`\xef\xbb\xbf${OK}${BODY}`], ''],
  ['a version in lower case', [`http/1.1 200 OK\r\n${BODY}`], ''],
  ['a 204 that announces a body', ['HTTP/1.1 204 No Content\r\nContent-Length: 2\r\n\r\n'], ''],
];

describe.concurrent('a reply', () => {
  test.for(ODD)(
    'with %s succeeds, and its connection is not used again',
    async ([, pieces, body], context) => {
      let requests = 0;
      const server = rawServer(async (socket) => {
        requests++;
        for (const piece of pieces) await sleep(10).then(() => socket.write(piece, 'latin1'));
      });
      const { url, sockets } = await serve(context, server);
      const send = newSender();

      const outcomes = [await attempt(send, url), await attempt(send, url)];

      expect(outcomes).toMatchObject([
        { error: undefined, body },
        { error: undefined, body },
      ]);
      expect([requests, sockets.length]).toEqual([2, 2]);
    },
  );

  test.for([
    OK + BODY,
    `HTTP/1.1 200\r\n${BODY}`,
    `${OK}Transfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n`,
    'HTTP/1.1 204 No Content\r\nContent-Length: 0\r\n\r\n',
    `HTTP/1.1 500 Oops\r\n${BODY}`,
  ])('that is regular keeps its connection: %j', async (reply, context) => {
    const { url, sockets } = await serve(
      context,
      rawServer((socket) => socket.write(reply)),
    );
    const send = newSender();

    for (let count = 0; count < 12; count++)
      expect((await attempt(send, url)).status).toBe(Number(reply.slice(9, 12)));

    expect(sockets).toHaveLength(1);
  });

  test.for<[string, object]>([
    [OK, { status: 200, error: undefined }],
    [`${OK}Content-Length: 9\r\n\r\nok`, { status: 200, error: undefined }],
    ['HTTP/1.0 200 OK\r\n\r\nok', { status: 200, body: 'ok' }],
    [`${OK}Content-Type: text/plain; charset=latin1\r\n\r\n\xe1`, { body: 'á' }],
    [`${CONTINUE}HTTP/1.1 500 Oops\n\n${OK}`, { error: 'The receiver answered 500' }],
    [
      `HTTP/1.1 429 Slow\r\nContent-Length: x\r\nRetry-After: 7\r\n\r\n${OK}`,
      { status: 429, retryAfter: '7' },
    ],
    [
      'HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: a\r\n\r\n',
      { error: 'The receiver answered 101' },
    ],
    [CONTINUE, { error: expect.stringContaining('closed the connection without answering') }],
    ['', { error: expect.stringContaining('closed the connection without answering') }],
    ['HTTP/1.1 2000 OK\r\n\r\n', { error: expect.stringContaining('not HTTP') }],
    [`220 mail ready\r\n\r\n${OK}\r\n`, { error: expect.stringContaining('not HTTP') }],
  ])('of %j and then a close is judged by its status', async ([reply, outcome], context) => {
    const { url } = await serve(
      context,
      rawServer((socket) => socket.end(reply, 'latin1')),
    );

    expect(await attempt(newSender(), url)).toMatchObject(outcome);
  });

  test('that comes unasked is not taken for the answer to the next request', async (context) => {
    const { url, sockets } = await serve(
      context,
      rawServer((socket) => socket.write(`HTTP/1.1 500 Oops\r\n${BODY}`)),
    );
    const send = newSender();
    await attempt(send, url);

    sockets[0]!.write(OK + BODY);
    await once(sockets[0]!, 'close');

    expect((await attempt(send, url)).status).toBe(500);
  });

  test('whose body never ends is cut short', async (context) => {
    const server = createServer((_request, response) => {
      const more = (): unknown => response.write('a'.repeat(10_000), (error) => error ?? more());
      more();
    });
    const { url } = await serve(context, server);

    expect(await attempt(newSender(), url)).toMatchObject({ error: undefined, body: 'a'.repeat(4096) });
  });

  test.for([OK + BODY, CONTINUE + OK + BODY])(
    'that comes early does not cut the request short: %j',
    async (reply, context) => {
      const body = randomBytes(16_000_000);
      let tail = Buffer.alloc(0);
      const server = createTcpServer((socket) => {
        socket.once('readable', () => {
          socket.write(reply);
          setTimeout(
            () => socket.on('data', (chunk: Buffer) => (tail = Buffer.concat([tail, chunk]).subarray(-16))),
            100,
          );
        });
      });
      const { url } = await serve(context, server);

      expect((await attempt(newSender(), url, { body })).status).toBe(200);
      await eventually(() => expect(tail).toEqual(body.subarray(-16)));
    },
  );

  test('that refuses a request unread ends the attempt', async (context) => {
    const server = createTcpServer((socket) =>
      socket.once('readable', () => socket.write(`HTTP/1.1 413 Big\r\n${BODY}`)),
    );
    const { url } = await serve(context, server);

    expect(
      (await attempt(newSender(), url, { body: Buffer.alloc(16_000_000), timeoutMs: 600_000 })).status,
    ).toBe(413);
  });
});

test.for(['GET', 'DELETE', 'POST'] as const)('a body on %s goes with its length', async (method, context) => {
  const server = createServer((request, response) => {
    void buffer(request).then((body) =>
      response.end(`${request.headers['content-length']} ${body.toString()}`),
    );
  });
  const { url } = await serve(context, server);

  expect((await attempt(newSender(), url, { method })).body).toBe('2 {}');
});
