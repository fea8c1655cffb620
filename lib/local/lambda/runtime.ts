/** Runs in a function's thread, in place of Lambda's Node runtime. */
import { randomUUID } from 'node:crypto';
import { inspect } from 'node:util';
import { parentPort, workerData } from 'node:worker_threads';
import { shiftClock } from '../clock.ts';
import type { Command, Numbered, Outcome, RuntimeSettings } from './messages.ts';

const settings = workerData as RuntimeSettings;
shiftClock(settings.clockOffsetMs);

type Handler = (
  event: unknown,
  context: object,
  callback: (error: unknown, result: unknown) => void,
) => unknown;

const loaded = (await import(settings.module)) as Record<string, unknown> & {
  default?: Record<string, unknown>;
};
// Node cannot always tell the names that a CommonJS module exports.
const handler = loaded[settings.exportName] ?? loaded.default?.[settings.exportName];

/** Runtimes before Node 24 let a handler answer through a callback. */
function call(handle: Handler, event: unknown, context: object): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const returned = handle(event, context, (error, result) =>
      error ? reject(error as Error) : resolve(result),
    );
    if (handle.length < 3 || returned instanceof Promise) resolve(returned);
  });
}

function contextFor(timeoutMs: number, clientContext: string | undefined): object {
  const deadline = performance.now() + timeoutMs;
  return {
    awsRequestId: randomUUID(),
    functionName: process.env.AWS_LAMBDA_FUNCTION_NAME,
    functionVersion: process.env.AWS_LAMBDA_FUNCTION_VERSION,
    memoryLimitInMB: process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE,
    invokedFunctionArn: settings.arn,
    clientContext: clientContext && (JSON.parse(clientContext) as unknown),
    getRemainingTimeInMillis: (): number => Math.max(0, Math.floor(deadline - performance.now())),
  };
}

async function obey(command: Command): Promise<Outcome> {
  try {
    if (typeof handler !== 'function') throw new Error(`${settings.exportName} is not an exported function`);
    if (command.kind === 'shift-clock') shiftClock(command.ms);
    if (command.kind !== 'invoke') return { result: 'null' };
    const context = contextFor(command.timeoutMs, command.clientContext);
    return {
      result: JSON.stringify((await call(handler as Handler, JSON.parse(command.event), context)) ?? null),
    };
  } catch (error) {
    const { name: errorType, message: errorMessage } =
      error instanceof Error ? error : new Error(String(error));
    return { error: inspect(error), thrown: { errorType, errorMessage } };
  }
}

parentPort?.on('message', (command: Numbered<Command>) => {
  void obey(command).then((outcome) => parentPort?.postMessage({ id: command.id, ...outcome }));
});
