/** The HTTP exchange: kept-alive connections, one deadline, a capped read and no redirects. */
import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import request from 'undici/lib/api/api-request.js';
import Agent from 'undici/lib/dispatcher/agent.js';
import { LIMITS } from '../model/contract/limits.ts';
import type { CallerRequest, CallerResponse } from '../model/contract/plugins.ts';
import { type AddressPolicy, checkUrlAddress, guardedLookup } from './address-guard.ts';

/** A reply up to this size is read to its end, which keeps the connection for the next attempt. */
const DRAIN_BYTES = 64 * 1024;

export type Send = (request: CallerRequest) => Promise<CallerResponse>;

export interface SenderOptions extends AddressPolicy {
  /** `host:port` of Lambda's runtime API, which can be on loopback and takes no credentials. */
  readonly runtimeApi?: string | undefined;
  readonly resolve?: LookupFunction;
}

/** The status is the receiver's answer; a body that breaks off or outlasts the deadline does not change it. */
async function readStart(body: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of body) {
      if (size < LIMITS.replyBytes) chunks.push(chunk);
      size += chunk.length;
      if (size > DRAIN_BYTES) break;
    }
  } catch {
    // What has arrived is kept.
  }
  return Buffer.concat(chunks).toString();
}

export function createSender(options: SenderOptions): Send {
  const guardedAgent = (policy: AddressPolicy): Agent =>
    new Agent({
      // The attempt's own signal is the deadline. This only ends a dial that the signal has abandoned.
      connect: { lookup: guardedLookup(options.resolve ?? lookup, policy), timeout: 60_000 },
      headersTimeout: 0,
      bodyTimeout: 0,
    });
  const onRuntimePort = { ...options, refuseLoopback: true };
  const agents = { usual: guardedAgent(options), onRuntimePort: guardedAgent(onRuntimePort) };
  const runtimePort = options.runtimeApi?.split(':').at(-1);
  return async ({ url, method, headers, body, signal }) => {
    const { origin, pathname, search, port } = new URL(url);
    // A literal address is dialled without a look-up.
    checkUrlAddress(url, port === runtimePort ? onRuntimePort : options);
    const agent = port === runtimePort ? agents.onRuntimePort : agents.usual;
    const reply = await request.call(agent, {
      origin,
      path: pathname + search,
      method,
      headers,
      body,
      signal,
    });
    const replyHeaders = Object.entries(reply.headers).map(([name, value]) => [
      name,
      [value].flat().join(', '),
    ]);
    return {
      status: reply.statusCode,
      headers: Object.fromEntries(replyHeaders) as Record<string, string>,
      body: await readStart(reply.body),
    };
  };
}
