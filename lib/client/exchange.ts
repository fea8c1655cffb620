/** One try of one request. */
import { type ApiError, ConnectionError, errorFor, TimeoutError } from './errors.ts';
import type { Settings } from './options.ts';
import type { Problem } from './types/generated.ts';

export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly bytes: Uint8Array;
}

/** Failures before a byte of the request went out. */
const UNSENT: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: 'the host name could not be looked up',
  UND_ERR_CONNECT_TIMEOUT: 'connecting timed out',
};

/** fetch says only "fetch failed", and keeps the reason as its cause. */
export function reasonOf(error: unknown): string {
  const { code = '', message } = rootCause(error);
  return UNSENT[code] ?? (message?.trim() || code || 'the connection failed');
}

export function wasNeverSent(error: unknown): boolean {
  return (rootCause(error).code ?? '') in UNSENT;
}

function rootCause(error: unknown): { code?: string; message?: string } {
  return error instanceof Error && error.cause ? rootCause(error.cause) : Object(error);
}

export async function exchange(
  { url, signal, fetch: send = fetch }: Settings,
  path: string,
  init: RequestInit,
  timeoutMs: number,
): Promise<Reply> {
  signal?.throwIfAborted();
  // Not AbortSignal.any, which on Node 20 keeps every signal that it makes for as long as the caller's lives.
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = setTimeout(abort, timeoutMs);
  signal?.addEventListener('abort', abort);
  try {
    // A redirect would turn a POST into a GET, or take a body to another host.
    const response = await send(url + path, { ...init, redirect: 'manual', signal: controller.signal });
    const { status, headers } = response;
    return { status, headers, bytes: new Uint8Array(await response.arrayBuffer()) };
  } catch (cause) {
    signal?.throwIfAborted();
    if (controller.signal.aborted) throw new TimeoutError(`${url} did not answer within ${timeoutMs} ms.`);
    throw new ConnectionError(`Cannot reach ${url}: ${reasonOf(cause)}.`, { cause });
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
}

export function textOf({ bytes }: Reply): string {
  return new TextDecoder().decode(bytes);
}

/** API Gateway and proxies answer in formats of their own. */
export function refusalOf(url: string, reply: Reply): ApiError {
  const { status, headers } = reply;
  let said: Partial<Problem> & { message?: unknown } = {};
  try {
    said = Object(JSON.parse(textOf(reply)));
  } catch {
    // The status alone is reported.
  }
  if (typeof said.detail === 'string') return errorFor({ status, detail: said.detail, errors: said.errors });
  const location = headers.get('location');
  const message = location ? `redirecting to ${location}` : said.message;
  const answered = `${url} answered ${status}${typeof message === 'string' ? ` (${message.slice(0, 200)})` : ''}`;
  const isPassing = status >= 500 || status === 429 || status === 413;
  return errorFor({ status, detail: `${answered}${isPassing ? '' : ', not as a Hookwheel API does'}.` });
}
