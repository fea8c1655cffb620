import { randomUUID } from 'node:crypto';
import { type IncomingMessage, STATUS_CODES } from 'node:http';
import { messageOf } from '../../model/contract/errors.ts';
import { jsonReply, readBody, type Reply, type Responder } from '../http.ts';
import { MAX_PAYLOAD_BYTES } from './messages.ts';
import { eventOf, replyOf, type RequestTarget, targetOf } from './payload.ts';
import type { Match, Router } from './routes.ts';

/** The request line and headers together. */
const MAX_HEAD_BYTES = 10_240;

/** API Gateway's own refusals, which no function sees. */
export function gatewayError(status: number): Reply {
  return jsonReply(status, { message: status === 413 ? 'Request Entity Too Large' : STATUS_CODES[status] });
}

/** An HTTP API in front of the functions. */
export function gateway(router: Router): Responder {
  async function answer(request: IncomingMessage, requestId: string): Promise<Reply> {
    // API Gateway takes 10 MB, but Lambda's limit binds first and gets the same answer.
    const body = await readBody(request, MAX_PAYLOAD_BYTES);
    const { method = '', url = '', rawHeaders } = request;
    if (`${method} ${url} HTTP/1.1${rawHeaders.join('')}`.length > MAX_HEAD_BYTES) return gatewayError(431);
    if (!body) return gatewayError(413);
    let target: RequestTarget;
    try {
      target = targetOf(url);
    } catch {
      return gatewayError(400);
    }
    const route = router(method, target.path);
    if (!route) return gatewayError(404);
    const event = JSON.stringify(eventOf(request, target, body, route, requestId));
    return Buffer.byteLength(event) > MAX_PAYLOAD_BYTES ? gatewayError(413) : integrate(route, event);
  }

  return async (request) => {
    const requestId = randomUUID();
    const reply = await answer(request, requestId);
    return {
      ...reply,
      headers: { ...reply.headers, date: new Date().toUTCString(), 'apigw-requestid': requestId },
    };
  };
}

async function integrate({ target, timeoutMs }: Match, event: string): Promise<Reply> {
  const late = Promise.withResolvers<void>();
  const timer = setTimeout(late.resolve, timeoutMs);
  const outcome = await Promise.race([target.invoke(event, 'http'), late.promise]);
  clearTimeout(timer);
  if (!outcome) return gatewayError(503);
  if ('error' in outcome) return gatewayError(500);
  try {
    return replyOf(outcome.result);
  } catch (error) {
    target.log(`Malformed Lambda proxy response: ${messageOf(error)}`);
    return gatewayError(500);
  }
}
