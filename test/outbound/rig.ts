/** Loopback servers that misbehave, and one attempt against them. */
import { once } from 'node:events';
import { type AddressInfo, createServer, type LookupFunction, type Server, type Socket } from 'node:net';
import type { TestContext } from 'vitest';
import type { CallerRequest } from '../../lib/model/contract/plugins.ts';
import { exchange, type Outcome } from '../../lib/outbound/exchange.ts';
import { createSender, type Send } from '../../lib/outbound/send.ts';

export type Cleanup = Pick<TestContext, 'onTestFinished'>;

export interface Served {
  readonly port: number;
  readonly url: string;
  /** Every connection that it has accepted. */
  readonly sockets: Socket[];
}

export function resolvingTo(...addresses: string[]): LookupFunction {
  return (_name, _options, callback) =>
    callback(
      null,
      addresses.map((address) => ({ address, family: address.includes(':') ? 6 : 4 })),
    );
}

/** With connections of its own. Unless told otherwise it finds every name at 127.0.0.1. */
export function newSender(resolve = resolvingTo('127.0.0.1')): Send {
  return createSender({ allowPrivateUrls: true, resolve });
}

export function attempt(
  send: Send,
  url: string,
  { timeoutMs = 60_000, ...changes }: Partial<CallerRequest> & { timeoutMs?: number } = {},
): Promise<Outcome> {
  const request = {
    url,
    method: 'POST',
    headers: {},
    body: Buffer.from('{}'),
    namespace: 'n',
    taskId: 't',
  } as const;
  return exchange({ ...request, ...changes }, timeoutMs, send);
}

export async function serve({ onTestFinished }: Cleanup, server: Server, protocol = 'http'): Promise<Served> {
  const sockets: Socket[] = [];
  server.on('connection', (socket: Socket) => sockets.push(socket.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const { port } = server.address() as AddressInfo;
  return { port, url: `${protocol}://127.0.0.1:${port}`, sockets };
}

/** Calls `answer` at the end of each request that has the body `{}`. */
export function rawServer(answer: (socket: Socket) => unknown): Server {
  return createServer({ noDelay: true }, (socket) => {
    socket.on('data', (chunk) => chunk.toString().endsWith('{}') && answer(socket));
  });
}
