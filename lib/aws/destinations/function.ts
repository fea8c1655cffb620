import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { type Connect, headersThatFit, MIB, Refused, requireFit } from './parcel.ts';

const CLIENT_CONTEXT_BYTES = 3583;

function clientContextOf(headers: Readonly<Record<string, string>>): string {
  return Buffer.from(JSON.stringify({ custom: headers })).toString('base64');
}

function reasonIn(payload: string): string {
  try {
    const { errorType, errorMessage } = JSON.parse(payload) as Record<string, unknown>;
    return [errorType, errorMessage].filter((part) => typeof part === 'string').join(': ');
  } catch {
    return '';
  }
}

/** It waits for the function, so that an error is a failed attempt, and order and concurrency hold. */
export const connect: Connect = (settings) => {
  const client = new LambdaClient(settings);
  return async ({ arn }, parcel, abortSignal) => {
    requireFit(Buffer.byteLength(parcel.text), 6 * MIB, 'a function');
    const { headers } = headersThatFit(
      parcel,
      (chosen) => clientContextOf(chosen).length <= CLIENT_CONTEXT_BYTES,
    );
    const command = new InvokeCommand({
      FunctionName: arn,
      Payload: parcel.text,
      ClientContext: clientContextOf(headers),
    });
    const { FunctionError, Payload } = await client.send(command, { abortSignal });
    const answer = Payload?.transformToString() ?? '';
    if (FunctionError)
      throw new Refused(`The function failed: ${reasonIn(answer) || FunctionError}`, 500, answer);
    return answer;
  };
};
