import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { readConfig } from '../../lib/aws/config.ts';
import { queueArn } from '../../lib/aws/queue-addresses.ts';
import type {
  AwsCall,
  FinishedAwsCall,
  Invocation,
  LogLine,
  QueueContents,
  QueuedMessage,
  Schedule,
} from '../../lib/local/index.ts';
import { takeLock } from '../../lib/local/lock.ts';
import type { Environment } from '../../lib/model/deployment/functions.ts';
import type { QueueName } from '../../lib/model/stored/layout.ts';
import { JOURNAL } from '../permissions/recording.ts';
import { Api } from './api.ts';
import { NODE_FLAGS, RULES_FILE } from './dev-process.ts';
import { scratchFolder, scratchPath } from './shared-stack.ts';
import type { Commands, FaultRule, ProcessOptions, Report } from './stack-process.ts';

type Hook = 'onAwsCall' | 'onInvocation' | 'onLog' | 'onSynthesize' | 'faultFor';

/** `rules` is the shared fixture unless given. `recordCalls` fills `calls`. */
export type OwnStackOptions = Partial<Omit<ProcessOptions, Hook>>;

/** A stack for one test, in a process that it can kill, with a clock that it can move. */
export class OwnStack {
  readonly api: Api;
  /** These four keep growing across restarts. */
  readonly logs: LogLine[] = [];
  readonly calls: FinishedAwsCall[] = [];
  readonly invocations: Invocation[] = [];
  /** The calls that a fault rule has hit. */
  readonly faulted: AwsCall[] = [];

  url = '';
  apiKey = '';
  awsEndpoint = '';
  inboundTopicArn = '';
  eventBusName = '';
  notificationsTopicArn = '';
  environments: ReturnType<Commands['describe']>['environments'] = {};
  notes: readonly string[] = [];
  outputs: Readonly<Record<string, string>> = {};

  readonly #answers = new Map<number, (report: Report & { kind: 'answer' }) => void>();
  #options: ProcessOptions;
  #child: ChildProcess | undefined;
  #exited: Promise<string> = Promise.resolve('');
  #nextId = 0;

  constructor(namespace: string, options: OwnStackOptions) {
    this.#options = { data: scratchFolder(), rules: RULES_FILE, ...options };
    this.api = new Api(this, namespace);
  }

  get data(): string {
    return this.#options.data;
  }

  /** The names of the tables, queues and other resources. */
  get env(): Environment {
    return this.environments.api as unknown as Environment;
  }

  /** Starts it, or starts it again on the same data and clock. The ports change, and `api` follows. */
  async start(changes: OwnStackOptions = {}): Promise<this> {
    this.#options = { ...this.#options, ...changes };
    // One at a time: a start takes every core, and several would starve the tests that are running.
    using _turn = await takeLock(scratchPath('start.lock'), 120_000);
    const args = [JSON.stringify(this.#options), scratchPath(JOURNAL)];
    const child = fork(new URL('stack-process.ts', import.meta.url), args, {
      execArgv: NODE_FLAGS,
      stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
    });
    let stderr = '';
    child.stderr?.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
    child.on('message', (report: Report) => this.#take(report));
    this.#child = child;
    this.#exited = once(child, 'close').then(() => stderr);
    return Object.assign(this, await this.#ask('describe'));
  }

  /** `kill -9`. */
  async kill(): Promise<void> {
    this.#child?.kill('SIGKILL');
    await this.#exited;
  }

  /** Stops it as Ctrl-C would. */
  async stop(): Promise<void> {
    await this.#ask('stop');
    await this.kill();
  }

  /** The stack's time. */
  now(): number {
    return Date.now() + (this.#options.clockOffsetMs ?? 0);
  }

  /** Also fires due schedules, expires data and, unless `autoSweep` is false, sweeps. */
  advanceClock(ms: number): Promise<void> {
    this.#options = { ...this.#options, clockOffsetMs: (this.#options.clockOffsetMs ?? 0) + ms };
    return this.#ask('advanceClock', ms);
  }

  sweep(): Promise<void> {
    return this.#ask('sweep');
  }

  schedules(): Promise<Schedule[]> {
    return this.#ask('schedules');
  }

  queues(): Promise<QueueContents[]> {
    return this.#ask('queues');
  }

  async messages(queue: QueueName): Promise<readonly QueuedMessage[]> {
    return (await this.queues()).find(({ arn }) => arn === this.arnOf(queue))?.messages ?? [];
  }

  /** What the queues have given up on, and the schedules that could not be delivered. */
  async deadLetters(): Promise<QueuedMessage[]> {
    const queues = await this.queues();
    const arns = [this.env.SCHEDULER_DLQ_ARN, ...queues.map(({ deadLetterArn }) => deadLetterArn)];
    return queues.filter(({ arn }) => arns.includes(arn)).flatMap(({ messages }) => messages);
  }

  purge(queue: QueueName): Promise<void> {
    return this.#ask('purgeQueue', this.arnOf(queue));
  }

  /** A rule lasts until `clearFaults` or a restart. */
  fail(rule: FaultRule): Promise<void> {
    return this.#ask('addFault', rule);
  }

  clearFaults(): Promise<void> {
    return this.#ask('clearFaults');
  }

  arnOf(queue: QueueName): string {
    return queueArn(readConfig(this.environments.api!), queue);
  }

  #take(report: Report): void {
    if (report.kind === 'answer') this.#answers.get(report.id)?.(report);
    else if (report.kind === 'log') this.logs.push(report.line);
    else if (report.kind === 'invocation') this.invocations.push(report.invocation);
    else if (report.kind === 'call') this.calls.push(report.call);
    else this.faulted.push(report.call);
  }

  async #ask<Name extends keyof Commands>(
    name: Name,
    ...args: Parameters<Commands[Name]>
  ): Promise<Awaited<ReturnType<Commands[Name]>>> {
    const id = this.#nextId++;
    const answered = new Promise<Report & { kind: 'answer' }>((resolve) => this.#answers.set(id, resolve));
    this.#child?.send({ id, name, args }, () => undefined);
    const answer = await Promise.race([answered, this.#exited]);
    this.#answers.delete(id);
    if (typeof answer === 'string') throw new Error(`The stack is not running. ${answer}`);
    if (answer.error !== undefined) throw new Error(answer.error);
    return answer.value as Awaited<ReturnType<Commands[Name]>>;
  }
}
