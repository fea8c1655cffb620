import { once } from 'node:events';
import { createServer, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf } from '../model/contract/errors.ts';
import { hasCode, StartError } from './errors.ts';

const LOOPBACK = '127.0.0.1';

export interface Reply {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  readonly body: string | Buffer;
}

/** Undefined cuts the connection without an answer. */
export type Responder = (request: IncomingMessage) => Promise<Reply | undefined>;

export interface Listener extends AsyncDisposable {
  /** Without a final slash. */
  readonly url: string;
}

export function jsonReply(status: number, value: unknown, headers: OutgoingHttpHeaders = {}): Reply {
  return { status, headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(value) };
}

/** Serves on loopback. `flag` is the option to name if the port cannot be had. */
export async function listen(port: number, respond: Responder, flag = 'port'): Promise<Listener> {
  // Clients give up idle connections sooner than this, so none is closed under a request.
  const options = { keepAliveTimeout: 600_000, maxHeaderSize: 256 * 1024 };
  const server = createServer(options, (request, response) => {
    respond(request)
      .then((reply) => {
        if (!reply) return void response.destroy();
        // The AWS SDK reads a Date header that differs from its clock as skew, and retries errors.
        response.sendDate = false;
        response.statusCode = reply.status;
        for (const [name, value] of Object.entries(reply.headers)) {
          if (value !== undefined) response.setHeader(name, value);
        }
        response.end(reply.body);
      })
      .catch(() => response.destroy());
  });
  try {
    await once(server.listen({ port, host: LOOPBACK, backlog: 4096 }), 'listening');
  } catch (error) {
    const problem = hasCode(error, 'EADDRINUSE') ? 'is in use' : `cannot be opened (${messageOf(error)})`;
    throw new StartError(`Port ${port} ${problem}. Pass another ${flag}, or 0 for any free one.`);
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    async [Symbol.asyncDispose](): Promise<void> {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}

/** Undefined if the body is over the limit. It is read to its end even so, or the sender would miss the answer. */
export function readBody(request: IncomingMessage, limit: number): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limit) chunks.push(chunk);
    });
    request.on('end', () => resolve(size <= limit ? Buffer.concat(chunks, size) : undefined));
    request.on('error', reject);
  });
}
