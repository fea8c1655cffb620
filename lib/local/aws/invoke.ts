import { isJsonText } from '../../model/data/json.ts';
import { MAX_PAYLOAD_BYTES, type Outcome } from '../lambda/messages.ts';
import { AwsError, type AwsRequest, notServed, type Service } from './protocol.ts';

const MAX_CLIENT_CONTEXT_BYTES = 3583;

interface Invocable {
  readonly arn: string;
  readonly physicalName: string;
  invoke(
    event: string,
    source: 'invoke',
    batchSize: number,
    clientContext: string | undefined,
  ): Promise<Outcome>;
}

/** The name or ARN that an `Invoke` is for. */
export function invokedFunction({ method, url }: AwsRequest): string {
  const [, name] = /^\/2015-03-31\/functions\/([^/]+)\/invocations/.exec(url) ?? [];
  if (method !== 'POST' || name === undefined) throw notServed(`${method} ${url}`);
  return decodeURIComponent(name);
}

function requireJson(text: string, what: string): string {
  if (isJsonText(text)) return text;
  throw new AwsError('InvalidRequestContentException', `Could not parse ${what} into json.`);
}

/** Lambda's `Invoke`, which always waits for the function here. */
export function invokeService(functions: readonly Invocable[]): Service {
  return async (request) => {
    const name = invokedFunction(request);
    const target = functions.find(({ arn, physicalName }) => name === arn || name === physicalName);
    if (!target)
      throw new AwsError(
        'ResourceNotFoundException',
        `The local stack does not run the function ${name}.`,
        404,
      );
    if (request.body.length > MAX_PAYLOAD_BYTES)
      throw new AwsError(
        'RequestTooLargeException',
        `Request must be smaller than ${MAX_PAYLOAD_BYTES} bytes.`,
        413,
      );
    const encoded = String(request.headers['x-amz-client-context'] ?? '');
    if (encoded.length > MAX_CLIENT_CONTEXT_BYTES)
      throw new AwsError('InvalidRequestContentException', 'The client context is too large.');
    const clientContext = encoded
      ? requireJson(Buffer.from(encoded, 'base64').toString(), 'client context')
      : undefined;
    const outcome = await target.invoke(
      requireJson(request.body.toString() || '{}', 'request body'),
      'invoke',
      1,
      clientContext,
    );
    const headers = { 'content-type': 'application/json' };
    if ('result' in outcome) return { status: 200, headers, body: outcome.result };
    const body = JSON.stringify(outcome.thrown ?? { errorMessage: outcome.error });
    return { status: 200, headers: { ...headers, 'x-amz-function-error': 'Unhandled' }, body };
  };
}
