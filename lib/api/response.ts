import { STATUS_CODES } from 'node:http';
import type { APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import { type Context, logFault } from '../engine/invocation/context.ts';
import { Problem } from '../model/contract/errors.ts';
import type { Reply } from '../model/contract/replies.ts';

export function titleOf(status: number): string {
  return STATUS_CODES[status] ?? 'Error';
}

/** Lambda's 6 MB holds the body escaped as a JSON string, which can double it. Base64 adds only a third. */
const LONGEST_TEXT = 1_000_000;

/** A reply may hold a stranger's bytes, which a browser must not run on the origin that the console shares. */
const USUAL_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "sandbox; default-src 'none'",
  'x-content-type-options': 'nosniff',
};

export class Response {
  readonly status: number;
  readonly body: string | Buffer;
  readonly headers: Readonly<Record<string, string>>;

  constructor(status: number, body: string | Buffer = '', headers: Record<string, string> = {}) {
    this.status = status;
    this.body = body;
    this.headers = headers;
  }

  toGateway(): APIGatewayProxyStructuredResultV2 {
    const { status: statusCode, body } = this;
    const headers = { ...USUAL_HEADERS, ...this.headers };
    if (typeof body === 'string' && body.length <= LONGEST_TEXT) return { statusCode, headers, body };
    return { statusCode, headers, body: Buffer.from(body).toString('base64'), isBase64Encoded: true };
  }
}

export function json(status: number, value: unknown): Response {
  return new Response(status, JSON.stringify(value), { 'content-type': 'application/json' });
}

/** Anything but a `Problem` is our fault: it is logged, and the caller learns nothing of it. */
export function problemOf(context: Context, error: unknown, namespace?: string): Reply<'Problem'> {
  if (!(error instanceof Problem)) logFault(context, error, { namespace });
  const { status, message, errors } =
    error instanceof Problem ? error : new Problem(500, 'Something went wrong on our side. Try again.');
  return {
    type: 'about:blank',
    title: titleOf(status),
    status,
    detail: message,
    errors: errors && [...errors],
  };
}

export function problemResponse(problem: Reply<'Problem'>, headers: Record<string, string> = {}): Response {
  return new Response(problem.status, JSON.stringify(problem), {
    'content-type': 'application/problem+json',
    ...(problem.status === 401 && { 'www-authenticate': 'Bearer' }),
    ...headers,
  });
}

/** One item of a batch. Its failure is reported in its place, and the others go through. */
export async function batchResult<T extends { status: number }>(
  context: Context,
  id: string | undefined,
  work: () => Promise<T>,
): Promise<T | { status: number; id: string | undefined; error: Reply<'Problem'> }> {
  try {
    return await work();
  } catch (error) {
    const problem = problemOf(context, error);
    return { status: problem.status, id, error: problem };
  }
}

export function notFound(what: string, id: string): Problem {
  return new Problem(404, `There is no ${what} ${JSON.stringify(id.slice(0, 256))}.`);
}
