import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FUNCTION_NAMES } from '../../model/deployment/functions.ts';
import { MINUTE, SECOND } from '../../model/time/duration.ts';
import { clockOffsetMs } from '../clock.ts';
import { StartError, unsupported } from '../errors.ts';
import type { Resource } from '../template/resources.ts';
import { environmentOf } from './environment.ts';
import type { Command, Outcome, RuntimeSettings } from './messages.ts';
import { Thread } from './thread.ts';

/** Each way, for a synchronous invocation. */
export const MAX_PAYLOAD_BYTES = 6 * 1024 * 1024;

export interface Invocation {
  readonly function: string;
  readonly source: 'http' | 'queue' | 'schedule';
  /** The messages of a queue's batch; otherwise 1. */
  readonly batchSize: number;
  readonly durationMs: number;
  readonly memoryMb: number;
  /** Set if it threw, crashed, timed out or answered too much. */
  readonly error: string | undefined;
}

export interface LogLine {
  /** `host` for the local stack's own troubles. */
  readonly function: string;
  readonly text: string;
}

export interface FunctionHooks {
  readonly onInvocation?: ((invocation: Invocation) => void) | undefined;
  /** Gets each line that a function prints, and the error of each failed invocation. */
  readonly onLog?: ((line: LogLine) => void) | undefined;
}

/** A function of the template, running its real bundle. */
export class LocalFunction implements AsyncDisposable {
  readonly name: string;
  readonly arn: string;
  readonly physicalName: string;
  readonly environment: Record<string, string>;
  readonly #settings: Omit<RuntimeSettings, 'clockOffsetMs'>;
  readonly #timeoutMs: number;
  readonly #hooks: FunctionHooks;
  readonly #threads = new Set<Thread>();
  #current: Thread | undefined;
  #stopped = false;

  constructor(
    resource: Resource<'AWS::Lambda::Function'>,
    assembly: string,
    awsEndpoint: string,
    hooks: FunctionHooks,
  ) {
    const { logicalId, arn, metadata, properties } = resource;
    const path = metadata['aws:cdk:path']?.toLowerCase().split('/') ?? [];
    const taskRoot = resolve(assembly, metadata['aws:asset:path'] ?? '');
    const [file, exportName = ''] = properties.Handler.split('.');
    const module = resolve(taskRoot, `${file}.mjs`);
    if (!existsSync(module)) throw unsupported(logicalId, `code without an asset that holds ${file}.mjs`);

    this.name = FUNCTION_NAMES.find((name) => path.includes(name)) ?? logicalId;
    this.arn = arn;
    this.physicalName = resource.name;
    this.environment = environmentOf(this.name, resource, taskRoot, awsEndpoint);
    this.#settings = { module: pathToFileURL(module).href, exportName, arn };
    this.#timeoutMs = (properties.Timeout ?? 3) * SECOND;
    this.#hooks = hooks;
  }

  /** Resolves once the bundle has loaded. */
  async start(): Promise<void> {
    const outcome = await this.#send({ kind: 'ping' }, MINUTE);
    if ('error' in outcome) throw new StartError(`The ${this.name} function cannot load: ${outcome.error}`);
  }

  async invoke(event: string, source: Invocation['source'], batchSize = 1): Promise<Outcome> {
    const startedAt = performance.now();
    let outcome = await this.#send({ kind: 'invoke', event, timeoutMs: this.#timeoutMs }, this.#timeoutMs);
    if ('result' in outcome && Buffer.byteLength(outcome.result) > MAX_PAYLOAD_BYTES) {
      outcome = {
        error: `Response payload size exceeded maximum allowed payload size (${MAX_PAYLOAD_BYTES} bytes)`,
      };
    }
    if (this.#stopped) return outcome;
    const error = 'error' in outcome ? outcome.error : undefined;
    if (error !== undefined) this.log(`Invocation failed: ${error}`);
    this.#hooks.onInvocation?.({
      function: this.name,
      source,
      batchSize,
      durationMs: performance.now() - startedAt,
      memoryMb: Number(this.environment.AWS_LAMBDA_FUNCTION_MEMORY_SIZE),
      error,
    });
    return outcome;
  }

  /** A thread that starts later takes the host's clock, so only one that runs now is told. */
  async shiftClock(ms: number): Promise<void> {
    if (this.#current?.usable) await this.#current.send({ kind: 'shift-clock', ms }, MINUTE);
  }

  log(text: string): void {
    this.#hooks.onLog?.({ function: this.name, text });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#stopped = true;
    await Promise.all([...this.#threads].map((thread) => thread.terminate()));
  }

  async #send(command: Command, timeoutMs: number): Promise<Outcome> {
    if (this.#stopped) return { error: 'The local stack has stopped' };
    if (!this.#current?.usable) {
      const log = this.#hooks.onLog && ((text: string): void => this.log(text));
      const thread = new Thread({ ...this.#settings, clockOffsetMs: clockOffsetMs() }, this.environment, log);
      this.#current = thread;
      this.#threads.add(thread);
      void thread.exited.then(() => this.#threads.delete(thread));
    }
    return this.#current.send(command, timeoutMs);
  }
}

/** The template names a function by its ARN or by its name. */
export function findFunction(
  functions: readonly LocalFunction[],
  target: string,
  logicalId: string,
): LocalFunction {
  const found = functions.find(({ arn, physicalName }) => target === arn || target === physicalName);
  if (!found) throw unsupported(logicalId, `the target ${target}`);
  return found;
}
