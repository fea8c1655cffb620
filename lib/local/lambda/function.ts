import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MINUTE, SECOND } from '../../model/time/duration.ts';
import { clockOffsetMs } from '../clock.ts';
import { StartError, unsupported } from '../errors.ts';
import { hookwheelFunctionOf } from '../template/constructs.ts';
import type { Resource } from '../template/resources.ts';
import { environmentOf, type Surroundings } from './environment.ts';
import { type Command, MAX_PAYLOAD_BYTES, type Outcome, type RuntimeSettings } from './messages.ts';
import { Thread } from './thread.ts';

export interface Invocation {
  readonly function: string;
  readonly source: 'http' | 'queue' | 'schedule' | 'invoke';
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

interface Version {
  readonly settings: Omit<RuntimeSettings, 'clockOffsetMs'>;
  readonly environment: Record<string, string>;
  readonly timeoutMs: number;
}

function versionOf(
  name: string,
  resource: Resource<'AWS::Lambda::Function'>,
  surroundings: Surroundings,
): Version {
  const { arn, metadata, properties } = resource;
  const taskRoot = resolve(surroundings.directory, (metadata['aws:asset:path'] as string | undefined) ?? '');
  const [file, exportName = ''] = properties.Handler.split(/\.(?=[^.]*$)/);
  // A handler that is missing fails each invocation, as on Lambda.
  const extension = ['.mjs', '.cjs'].find((each) => existsSync(resolve(taskRoot, `${file}${each}`))) ?? '.js';
  return {
    settings: { module: pathToFileURL(resolve(taskRoot, `${file}${extension}`)).href, exportName, arn },
    environment: environmentOf(name, resource, taskRoot, surroundings),
    timeoutMs: (properties.Timeout ?? 3) * SECOND,
  };
}

/** A function of the template, running its real bundle. */
export class LocalFunction implements AsyncDisposable {
  readonly name: string;
  /** False for a function of the user's app. */
  readonly isHookwheels: boolean;
  readonly arn: string;
  readonly physicalName: string;
  readonly #hooks: FunctionHooks;
  readonly #threads = new Set<Thread>();
  #version: Version;
  #current: Thread | undefined;
  #stopped = false;

  constructor(resource: Resource<'AWS::Lambda::Function'>, surroundings: Surroundings, hooks: FunctionHooks) {
    const own = hookwheelFunctionOf(resource.properties);
    this.name = own ?? resource.logicalId;
    this.isHookwheels = own !== undefined;
    this.arn = resource.arn;
    this.physicalName = resource.name;
    this.#version = versionOf(this.name, resource, surroundings);
    this.#hooks = hooks;
  }

  get environment(): Record<string, string> {
    return this.#version.environment;
  }

  /** Later invocations get this code and these variables. Those under way finish with what they have. */
  update(resource: Resource<'AWS::Lambda::Function'>, surroundings: Surroundings): void {
    this.#version = versionOf(this.name, resource, surroundings);
    this.#current?.retire();
  }

  /** Resolves once the bundle has loaded. */
  async start(): Promise<void> {
    const outcome = await this.#send({ kind: 'ping' }, MINUTE);
    if ('error' in outcome) throw new StartError(`The ${this.name} function cannot load: ${outcome.error}`);
  }

  async invoke(
    event: string,
    source: Invocation['source'],
    batchSize = 1,
    clientContext?: string,
  ): Promise<Outcome> {
    const { timeoutMs } = this.#version;
    const startedAt = performance.now();
    let outcome = await this.#send({ kind: 'invoke', event, timeoutMs, clientContext }, timeoutMs);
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
      const thread = new Thread(
        { ...this.#version.settings, clockOffsetMs: clockOffsetMs() },
        this.environment,
        log,
      );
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
