import { invokedFunction } from './invoke.ts';
import { AwsError, type AwsRequest, jsonOf, targetOf } from './protocol.ts';
import { schedulerOperation } from './scheduler-api.ts';

export interface AwsCall {
  /** The calling function, or undefined for any other client of the AWS port. */
  readonly function: string | undefined;
  /** The signing name: `dynamodb`, `sqs`, `sns`, `s3`, `scheduler`, `events`, `lambda`, `states` or `secretsmanager`. */
  readonly service: string;
  /** The API operation, such as `SendMessageBatch`, which is not always the IAM action. */
  readonly action: string;
  /** As on the wire. For S3 it is `{Bucket, Key}`, and for SNS the form's fields. */
  readonly input: Record<string, unknown>;
  readonly requestBytes: number;
}

export interface FinishedAwsCall extends AwsCall {
  /** Undefined if a fault left the call unanswered. */
  readonly status: number | undefined;
  readonly responseBytes: number;
}

export interface Fault {
  /** `after` applies the call first, so the caller is told of a failure that did not happen. */
  readonly when: 'before' | 'after';
  /**
   * `drop` cuts the connection and `hang` never answers. The SDK itself retries all but `deny`, so
   * those must be repeated to reach the function.
   */
  readonly effect: 'error' | 'throttle' | 'deny' | 'drop' | 'hang';
}

export const FAULT_ERRORS = {
  error: new AwsError('InternalFailure', 'An injected fault.', 500),
  throttle: new AwsError('ThrottlingException', 'An injected fault.'),
  deny: new AwsError('AccessDeniedException', 'An injected fault.', 403),
};

export function describeCall(caller: string | undefined, service: string, request: AwsRequest): AwsCall {
  return { function: caller, service, requestBytes: request.body.length, ...operationOf(service, request) };
}

function operationOf(service: string, request: AwsRequest): Pick<AwsCall, 'action' | 'input'> {
  if (service === 'scheduler') return schedulerOperation(request);
  if (service === 'lambda') return { action: 'Invoke', input: { FunctionName: invokedFunction(request) } };
  if (service === 's3') {
    const [path = ''] = request.url.split('?');
    const [, Bucket, ...key] = path.split('/').map(decodeURIComponent);
    const Key = key.join('/');
    const verb = request.method.charAt(0) + request.method.slice(1).toLowerCase();
    const action = request.headers['x-amz-copy-source']
      ? 'CopyObject'
      : `${verb}${Key ? 'Object' : 'Bucket'}`;
    return { action, input: { Bucket, Key } };
  }
  if (request.headers['x-amz-target']) return { action: targetOf(request), input: jsonOf(request) };
  const { Action = '', ...input } = Object.fromEntries(new URLSearchParams(request.body.toString()));
  return { action: Action, input };
}
