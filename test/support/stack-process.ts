/** The child process behind `OwnStack`: a local stack, driven over IPC. */
import { inspect } from 'node:util';
import {
  type AwsCall,
  type Fault,
  type FinishedAwsCall,
  type Invocation,
  type LocalStack,
  type LocalStackOptions,
  type LogLine,
  startLocalStack,
} from '../../lib/local/index.ts';
import { recorder } from '../permissions/recording.ts';

/** Fails the calls that match every field given. */
export type FaultRule = Matcher & (Fault | Slowness);

/** The call goes through, once the stack's clock has moved this far. */
interface Slowness {
  readonly takesMs: number;
}

interface Matcher {
  readonly function?: string;
  readonly service?: string;
  readonly action?: string;
  /** Text that the call's input, as JSON, must contain. */
  readonly contains?: string;
  /** Matching calls to let through first. @default 0 */
  readonly skip?: number;
  /** @default every matching call */
  readonly times?: number;
}

export type ProcessOptions = LocalStackOptions & { readonly recordCalls?: boolean };

export type Report =
  | { readonly kind: 'answer'; readonly id: number; readonly value?: unknown; readonly error?: string }
  | { readonly kind: 'log'; readonly line: LogLine }
  | { readonly kind: 'call'; readonly call: FinishedAwsCall }
  | { readonly kind: 'fault'; readonly call: AwsCall }
  | { readonly kind: 'invocation'; readonly invocation: Invocation };

function report(message: Report): void {
  if (process.connected) process.send?.(message);
}

const rules = new Map<FaultRule, number>();

function matches(rule: FaultRule, call: AwsCall): boolean {
  const fields = ['function', 'service', 'action'] as const;
  return (
    fields.every((field) => rule[field] === undefined || rule[field] === call[field]) &&
    (rule.contains === undefined || JSON.stringify(call.input).includes(rule.contains))
  );
}

async function faultFor(call: AwsCall): Promise<Fault | undefined> {
  for (const [rule, seen] of rules) {
    if (!matches(rule, call)) continue;
    rules.set(rule, seen + 1);
    const { skip = 0, times = Infinity } = rule;
    if (seen < skip || seen >= skip + times) continue;
    report({ kind: 'fault', call });
    if (!('takesMs' in rule)) return rule;
    await stack.advanceClock(rule.takesMs);
  }
  return undefined;
}

process.on('disconnect', () => process.exit());

const [json = '', journal = ''] = process.argv.slice(2);
const options = JSON.parse(json) as ProcessOptions;
const record = recorder(journal);
const stack: LocalStack = await startLocalStack({
  ...options,
  faultFor,
  onLog: (line) => report({ kind: 'log', line }),
  onInvocation: (invocation) => report({ kind: 'invocation', invocation }),
  onAwsCall(call) {
    // An app has other roles than the ready stack, and its own test judges its calls.
    if (!options.app) record(call);
    if (options.recordCalls) report({ kind: 'call', call });
  },
});

const { url, apiKey, awsEndpoint, inboundTopicArn, eventBusName, notificationsTopicArn, environments } =
  stack;
const commands = {
  describe: () => ({
    url,
    apiKey,
    awsEndpoint,
    inboundTopicArn,
    eventBusName,
    notificationsTopicArn,
    environments,
    notes: stack.notes,
    outputs: stack.template.outputs,
  }),
  advanceClock: (ms: number) => stack.advanceClock(ms),
  sweep: () => stack.sweep(),
  queues: () => stack.queues(),
  purgeQueue: (arn: string) => stack.purgeQueue(arn),
  schedules: () => stack.schedules(),
  addFault: (rule: FaultRule) => void rules.set(rule, 0),
  clearFaults: () => rules.clear(),
  stop: () => stack.stop(),
};
export type Commands = typeof commands;

// Messages that were sent before this listener was added have been kept for it.
process.on('message', ({ id, name, args }: { id: number; name: keyof Commands; args: unknown[] }) => {
  Promise.try(commands[name] as (...args: unknown[]) => unknown, ...args).then(
    (value) => report({ kind: 'answer', id, value }),
    (error: unknown) => report({ kind: 'answer', id, error: inspect(error) }),
  );
});
