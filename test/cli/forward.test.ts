import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { forward, type Forwarded } from '../../lib/cli/forward.ts';
import type { PulledDelivery } from '../../lib/client/index.ts';

const DELIVERY = {
  method: 'POST',
  headers: {},
  query: null,
  bodyBase64: 'e30=',
} as unknown as PulledDelivery;

/** Forwards to a server that answers with exactly this text. */
async function forwardTo(reply: string, scheme = 'http'): Promise<Forwarded> {
  const server = createServer((socket) =>
    socket.on('error', () => undefined).once('data', () => socket.end(reply)),
  );
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return forward(
    new URL(`${scheme}://127.0.0.1:${(server.address() as AddressInfo).port}`),
    DELIVERY,
    60_000,
  );
}

test.for([
  ['after a 100 Continue', 'HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\ncontent-length: 0\r\n\r\n'],
  ['with a 20 KB header', `HTTP/1.1 200 OK\r\nx-large: ${'x'.repeat(20_000)}\r\n\r\n`],
  ['whose lines end in a bare LF', 'HTTP/1.1 200 OK\ncontent-length: 2\n\nok'],
  ['whose body is cut off', 'HTTP/1.1 200 OK\r\ncontent-length: 9\r\n\r\nok'],
] as const)('a 200 %s is a 200', async ([_name, reply]) => {
  expect(await forwardTo(reply)).toEqual({ status: 200, error: null, isDown: false });
});

test.for([
  ['https', 'HTTP/1.1 400 Bad Request\r\n\r\n', 'forward to http://'],
  ['http', '220 mail.example.com ESMTP\r\n', 'something that is not HTTP'],
  ['http', '', 'closed the connection without answering'],
] as const)('%s to a server that says %j fails with a sentence', async ([scheme, reply, sentence]) => {
  expect(await forwardTo(reply, scheme)).toMatchObject({
    status: null,
    error: expect.stringContaining(sentence),
  });
});
