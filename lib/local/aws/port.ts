import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { messageOf } from '../../model/contract/errors.ts';
import { readBody, type Reply, type Responder } from '../http.ts';
import { type AwsCall, describeCall, type Fault, FAULT_ERRORS, type FinishedAwsCall } from './calls.ts';
import { AwsError, type AwsRequest, errorReply, notServed, type Service } from './protocol.ts';

export interface AwsHooks {
  /** Called as each call is answered. */
  readonly onAwsCall?: ((call: FinishedAwsCall) => void) | undefined;
  /** Asked before each call is applied. A promise holds the call up. */
  readonly faultFor?: ((call: AwsCall) => Fault | undefined | Promise<Fault | undefined>) | undefined;
}

const MAX_REQUEST_BYTES = 16 * 1024 * 1024;
const KEY_PREFIX = 'LOCAL-';
const CREDENTIAL = /Credential=([^/]+)\/\d{8}\/[^/]+\/([^/]+)\//;

/** The port tells functions apart by their access key. Signatures are not checked. */
export function accessKeyOf(functionName: string): string {
  return KEY_PREFIX + functionName;
}

/** The function that has made the request, if one has. */
export function callerOf({ headers }: Pick<AwsRequest, 'headers'>): string | undefined {
  const [, key = ''] = CREDENTIAL.exec(headers.authorization ?? '') ?? [];
  return key.startsWith(KEY_PREFIX) ? key.slice(KEY_PREFIX.length) : undefined;
}

/** One endpoint for every service, chosen by the name that the request is signed for. */
export function awsPort(services: ReadonlyMap<string, Service>, hooks: AwsHooks): Responder {
  async function apply(name: string, request: AwsRequest): Promise<Reply> {
    try {
      const service = services.get(name);
      if (!service) throw notServed(name);
      return await service(request);
    } catch (error) {
      return failure(name, error);
    }
  }

  async function observe(
    call: AwsCall,
    request: AwsRequest,
    incoming: IncomingMessage,
  ): Promise<Reply | undefined> {
    const fault = await hooks.faultFor?.(call);
    let reply = fault?.when === 'before' ? undefined : await apply(call.service, request);
    if (fault) {
      const { effect } = fault;
      reply =
        effect === 'drop' || effect === 'hang' ? undefined : errorReply(call.service, FAULT_ERRORS[effect]);
    }
    hooks.onAwsCall?.({
      ...call,
      status: reply?.status,
      responseBytes: Buffer.byteLength(reply?.body ?? ''),
    });
    if (fault?.effect === 'hang' && !incoming.socket.destroyed) await once(incoming.socket, 'close');
    return reply;
  }

  return async (incoming) => {
    const { method = 'GET', url = '/', headers } = incoming;
    const [, , service = ''] = CREDENTIAL.exec(headers.authorization ?? '') ?? [];
    const body = await readBody(incoming, MAX_REQUEST_BYTES);
    try {
      // Any key is accepted, so a web page open on this machine must not get in: it could read the root key.
      if (!service || headers.origin !== undefined) {
        throw new AwsError(
          'MissingAuthenticationToken',
          'Use an AWS SDK or the CLI, with any credentials.',
          403,
        );
      }
      if (!body) throw new AwsError('RequestEntityTooLarge', 'The request is too large.', 413);
      const request = { method, url, headers, body };
      if (!hooks.onAwsCall && !hooks.faultFor) return await apply(service, request);
      return await observe(describeCall(callerOf(request), service, request), request, incoming);
    } catch (error) {
      return failure(service, error);
    }
  };
}

function failure(service: string, error: unknown): Reply {
  const known = error instanceof AwsError ? error : new AwsError('InternalFailure', messageOf(error), 500);
  return errorReply(service, known);
}
