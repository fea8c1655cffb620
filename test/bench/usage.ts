/** What the functions used, counted at the AWS port. */
import type { FinishedAwsCall, Invocation } from '../../lib/local/index.ts';
import { type Ledger, sum } from './units.ts';

export interface Activity {
  readonly calls: FinishedAwsCall[];
  readonly invocations: Invocation[];
  logBytes: number;
}

export interface FunctionUsage {
  readonly name: string;
  readonly memoryMb: number;
  readonly invocations: number;
  readonly messages: number;
  readonly awsCalls: number;
}

export type Usage = ReturnType<typeof usageOf>;

const SQS_CHUNK_BYTES = 64 * 1024;

export function usageOf({ calls: all, invocations, logBytes }: Activity, ledger: Ledger) {
  const failure = invocations.find(({ error }) => error);
  if (failure) throw new Error(`${failure.function} failed: ${failure.error}`);
  const calls = all.filter((call) => call.function);
  const to = (service: string) => calls.filter((call) => call.service === service);
  const count = (action: string) => calls.filter((call) => call.action === action).length;
  const charges = to('dynamodb').map((call) => ledger.charge(call));
  const batches = invocations.filter(({ source }) => source === 'queue');
  const functions = [...Map.groupBy(invocations, (each) => each.function)].map(
    ([name, own]): FunctionUsage => ({
      name,
      memoryMb: own[0]!.memoryMb,
      invocations: own.length,
      messages: sum(own.map(({ batchSize }) => batchSize)),
      awsCalls: calls.filter((call) => call.function === name).length,
    }),
  );
  return {
    httpRequests: invocations.filter(({ source }) => source === 'http').length,
    dynamoRequests: charges.length,
    readUnits: sum(charges.map(({ read }) => read)),
    writeUnits: sum(charges.map(({ write }) => write)),
    // Lambda receives and deletes each batch with one request each.
    sqsRequests:
      sum(to('sqs').map((call) => Math.ceil(call.requestBytes / SQS_CHUNK_BYTES))) + 2 * batches.length,
    s3Puts: count('PutObject'),
    s3Gets: count('GetObject'),
    schedules: count('CreateSchedule'),
    logBytes,
    functions,
  };
}
