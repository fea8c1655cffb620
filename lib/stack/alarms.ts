import { Duration, Stack } from 'aws-cdk-lib';
import type { IHttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import {
  Alarm,
  type AlarmProps,
  ComparisonOperator,
  type IMetric,
  MathExpression,
  TreatMissingData,
} from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { type ITopic, TopicPolicy } from 'aws-cdk-lib/aws-sns';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { admitToKey } from './encryption.ts';
import type { Functions } from './functions.ts';
import type { InboxQueue } from './inbox.ts';
import { emittedMetric } from './metrics.ts';
import type { Resources } from './permissions.ts';

/** Each has an entry of the same name in docs/operations.md. */
const MEANINGS = {
  EventsDeadLetters: 'Accepted events or wake-ups could not be processed, and wait to be redriven.',
  DeliveriesDeadLetters: 'The delivery function kept failing on some messages.',
  DirectDeadLetters: 'Accepted events or timers failed on the short path, and wait to be redriven.',
  TimersDeadLetters: "A schedule or the sweeper's tick could not reach its target.",
  InboxDeadLetters: 'Messages from a topic or rule did not become events.',
  EventsBacklog: 'Events and timers are running late.',
  DeliveriesBacklog: 'Deliveries are running late.',
  DirectBacklog: 'Events and timers on the short path are running late.',
  InboxBacklog: 'Messages from a topic or rule are waiting for the ingest function.',
  FunctionErrors: 'A function crashed or timed out.',
  MessageFaults: 'Functions keep returning messages to their queues.',
  SchedulesRefused: 'Scheduler refused to make a schedule, so timers of over 15 minutes fire late.',
  ApiErrors: 'The HTTP API is answering 5xx.',
  SweeperStopped: 'No sweep has finished for 10 minutes, so lost wake-ups stay lost.',
} as const;

type Condition = Omit<AlarmProps, 'alarmName' | 'alarmDescription'>;

/** A message's age may include the delay it was sent with, which is up to 15 minutes. */
const WORK_BACKLOG = Duration.minutes(20);
const INBOX_BACKLOG = Duration.minutes(10);

function anyOf(metrics: Record<string, IMetric>): Condition {
  const ids = Object.keys(metrics);
  const metric = new MathExpression({
    expression: `SUM([${ids.join(',')}])`,
    usingMetrics: metrics,
    label: 'Total',
  });
  return { metric, threshold: 1, evaluationPeriods: 1 };
}

function holdsMessages(queue: IQueue): Condition {
  return { metric: queue.metricApproximateNumberOfMessagesVisible(), threshold: 1, evaluationPeriods: 1 };
}

function olderThan(queue: IQueue, age: Duration): Condition {
  return {
    metric: queue.metricApproximateAgeOfOldestMessage(),
    threshold: age.toSeconds(),
    evaluationPeriods: 1,
  };
}

/** One fault is retried and heals; faults in two of three periods do not. */
function recurs(metric: IMetric): Condition {
  return { metric, threshold: 1, evaluationPeriods: 3, datapointsToAlarm: 2 };
}

export interface Watched extends Resources {
  readonly deployment: string;
  readonly functions: Functions;
  readonly httpApi: IHttpApi;
}

/** Every period is 5 minutes. CloudWatch bills an alarm for each metric that it reads. */
export class Alarms extends Construct {
  readonly all: Alarm[] = [];
  private readonly deployment: string;
  private readonly topic: ITopic | undefined;

  constructor(scope: Construct, id: string, watched: Watched, topic: ITopic | undefined) {
    super(scope, id);
    const { deployment, queues, timers, functions, httpApi } = watched;
    this.deployment = deployment;
    this.topic = topic;
    if (topic) admitAlarms(this, topic);

    const errors = Object.entries(functions).map(([name, fn]) => [name, fn.metricErrors()] as const);
    this.add('EventsDeadLetters', holdsMessages(queues.events.deadLetters));
    this.add('DeliveriesDeadLetters', holdsMessages(queues.deliveries.deadLetters));
    this.add('DirectDeadLetters', holdsMessages(queues.direct.deadLetters));
    this.add('TimersDeadLetters', holdsMessages(timers.deadLetters));
    this.add('EventsBacklog', olderThan(queues.events.queue, WORK_BACKLOG));
    this.add('DeliveriesBacklog', olderThan(queues.deliveries.queue, WORK_BACKLOG));
    this.add('DirectBacklog', olderThan(queues.direct.queue, WORK_BACKLOG));
    this.add('FunctionErrors', anyOf(Object.fromEntries(errors)));
    this.add('MessageFaults', recurs(emittedMetric(deployment, 'MessageFaults')));
    // The SDK has tried again already, and a quiet stack may set only one long timer in a day.
    this.add('SchedulesRefused', {
      metric: emittedMetric(deployment, 'SchedulesRefused'),
      threshold: 1,
      evaluationPeriods: 1,
    });
    this.add('ApiErrors', recurs(httpApi.metricServerError()));
    this.add('SweeperStopped', {
      metric: emittedMetric(deployment, 'Rearmed', { statistic: 'SampleCount' }),
      comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
      threshold: 1,
      evaluationPeriods: 2,
      // Silence is the very symptom.
      treatMissingData: TreatMissingData.BREACHING,
    });
  }

  watchInbox(inbox: InboxQueue): void {
    const depths = {
      unusable: inbox.deadLetters.metricApproximateNumberOfMessagesVisible(),
      undelivered: inbox.undelivered.metricApproximateNumberOfMessagesVisible(),
    };
    this.add('InboxDeadLetters', anyOf(depths), `-${inbox.node.id}`);
    this.add('InboxBacklog', olderThan(inbox.queue, INBOX_BACKLOG), `-${inbox.node.id}`);
  }

  private add(name: keyof typeof MEANINGS, condition: Condition, suffix = ''): void {
    const alarm = new Alarm(this, name + suffix, {
      alarmName: `${this.deployment}-${name}${suffix}`,
      alarmDescription: `${MEANINGS[name]} See "${name}" in Hookwheel's docs/operations.md.`,
      // Idle queues and functions report nothing.
      treatMissingData: TreatMissingData.NOT_BREACHING,
      ...condition,
    });
    if (this.topic) {
      alarm.addAlarmAction(new SnsAction(this.topic));
      alarm.addOkAction(new SnsAction(this.topic));
    }
    this.all.push(alarm);
  }
}

function admitAlarms(scope: Construct, topic: ITopic): void {
  if (topic.masterKey) admitToKey(scope, topic.masterKey, 'cloudwatch');
  // SNS's default policy admits the account's alarms, but any other (`enforceSSL` makes one) replaces it.
  if (!topic.node.children.some((child) => child instanceof TopicPolicy)) return;
  topic.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
      actions: ['sns:Publish'],
      resources: [topic.topicArn],
      conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(scope).account } },
    }),
  );
}
