import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { parseJson } from './api.ts';
import { eventually } from './wait.ts';

export interface ReceivedRequest {
  /** From 0, in order of arrival. */
  readonly index: number;
  readonly method: string;
  /** The path and query. */
  readonly url: string;
  readonly headers: Record<string, string>;
  readonly bytes: Buffer;
  readonly text: string;
  /** The parsed JSON, or undefined if it is not JSON. */
  readonly body: any;
  /** When its headers arrived, in real epoch milliseconds. */
  readonly time: number;
}

export interface Answer {
  readonly status?: number;
  readonly headers?: Record<string, string>;
  readonly body?: string | Buffer;
}

/** Gives a status, an answer, or nothing for a 200. One that has written to `response` is left to finish it. */
export type Handler = (
  request: ReceivedRequest,
  response: ServerResponse,
) => number | Answer | void | Promise<number | Answer | void>;

/** A webhook receiver on loopback that records what it gets. */
export class Receiver {
  readonly requests: ReceivedRequest[] = [];
  inFlight = 0;
  maxInFlight = 0;
  readonly #server: Server;
  readonly #protocol: string;
  #handler: Handler = () => 200;
  #port = 0;
  #failure: Error | undefined;

  /** With a key and a certificate it speaks HTTPS. */
  constructor(tls?: { readonly key: string; readonly cert: string }) {
    const options = { keepAliveTimeout: 600_000, ...tls };
    this.#protocol = tls ? 'https' : 'http';
    this.#server = tls ? createTlsServer(options) : createServer(options);
    this.#server.on('request', (request, response) => void this.#receive(request, response));
  }

  /** Without a final slash. */
  get url(): string {
    return `${this.#protocol}://127.0.0.1:${this.#port}`;
  }

  handle(handler: Handler): void {
    this.#handler = handler;
  }

  /** Every request so far that passes `where`, once there are at least `count`. */
  async waitFor(
    count: number,
    {
      timeoutMs,
      where = () => true,
    }: { timeoutMs?: number; where?: (request: ReceivedRequest) => boolean } = {},
  ): Promise<[ReceivedRequest, ...ReceivedRequest[]]> {
    return eventually(() => {
      const found = this.requests.filter(where);
      if (found.length < count) throw new Error(`The receiver got ${found.length} of ${count} requests`);
      return found as [ReceivedRequest, ...ReceivedRequest[]];
    }, timeoutMs);
  }

  /** After a `stop`, it listens on the same port again. */
  async start(): Promise<this> {
    await once(this.#server.listen(this.#port, '127.0.0.1'), 'listening');
    this.#port = (this.#server.address() as AddressInfo).port;
    return this;
  }

  /** Cuts open connections and refuses new ones. Throws what the handler threw, if it did. */
  async stop(): Promise<void> {
    if (this.#server.listening) {
      const closed = once(this.#server.close(), 'close');
      this.#server.closeAllConnections();
      await closed;
    }
    if (this.#failure) throw this.#failure;
  }

  async #receive(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const time = Date.now();
    this.maxInFlight = Math.max(this.maxInFlight, ++this.inFlight);
    response.once('close', () => this.inFlight--);
    const bytes = await buffer(incoming).catch(() => undefined);
    if (!bytes) return;
    const { method = '', url = '' } = incoming;
    const text = bytes.toString();
    const headers = incoming.headers as Record<string, string>;
    const request = {
      index: this.requests.length,
      method,
      url,
      headers,
      bytes,
      text,
      body: parseJson(text),
      time,
    };
    this.requests.push(request);
    try {
      const result = await this.#handler(request, response);
      if (response.headersSent || response.destroyed) return;
      const answer = typeof result === 'number' ? { status: result } : (result ?? {});
      response.writeHead(answer.status ?? 200, answer.headers).end(answer.body);
    } catch (error) {
      this.#failure ??= error as Error;
      response.destroy();
    }
  }
}
