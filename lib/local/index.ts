import { resolve } from 'node:path';
import { type Host, type HostOptions, startHost } from './host.ts';
import type { StackProps } from './template/props.ts';
import { synthesize } from './template/synthesize.ts';

export type { AwsCall, Fault, FinishedAwsCall } from './aws/calls.ts';
export type { QueueContents, QueuedMessage } from './aws/queues.ts';
export type { Schedule } from './aws/schedules.ts';
export { StartError } from './errors.ts';
export type { Invocation, LogLine } from './lambda/function.ts';

export interface LocalStackOptions extends HostOptions, StackProps {
  /** Called if the stack has to be synthesized, which takes some seconds. */
  readonly onSynthesize?: (() => void) | undefined;
}

export interface LocalStack extends Host {
  readonly inboundTopicArn: string;
  readonly eventBusName: string;
  readonly notificationsTopicArn: string;
}

/** Synthesizes the ready stack and runs it in this process. Private URLs are allowed unless refused. */
export async function startLocalStack(options: LocalStackOptions): Promise<LocalStack> {
  const { rules, caller, maxConcurrency, triggerConcurrency, batchSize, maxErrors, logRetentionDays } =
    options;
  const props: StackProps = {
    rules: rules && resolve(rules),
    caller: caller && resolve(caller),
    allowPrivateUrls: options.allowPrivateUrls ?? true,
    maxConcurrency,
    shortPath: options.shortPath,
    triggerConcurrency,
    batchSize,
    maxErrors,
    logRetentionDays,
  };
  const host = await startHost(options, () => synthesize(props, options.data, options.onSynthesize));
  return {
    ...host,
    inboundTopicArn: host.template.output('InboundTopicArn'),
    eventBusName: host.template.output('EventBusName'),
    notificationsTopicArn: host.template.output('NotificationsTopicArn'),
  };
}
