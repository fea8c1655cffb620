import { Stack } from 'aws-cdk-lib';
import {
  AlarmStatusWidget,
  Dashboard,
  GraphWidget,
  type IAlarm,
  type IMetric,
  type Metric,
} from 'aws-cdk-lib/aws-cloudwatch';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import type { MetricName } from '../model/deployment/telemetry.ts';
import { TABLE_INDEXES, type TableName } from '../model/stored/layout.ts';
import type { Watched } from './alarms.ts';
import type { InboxQueue } from './inbox.ts';
import { emittedMetric } from './metrics.ts';
import type { WorkQueue } from './queues.ts';

function graph(title: string, left: IMetric[] = [], width = 8): GraphWidget {
  return new GraphWidget({ title, left, width, leftYAxis: { min: 0, showUnits: false } });
}

/** A throttled index holds back its table's writes, but is counted apart from it. */
function throttles(name: TableName, table: ITable): Metric[] {
  const events = (metricName: string, label: string, index = {}): Metric =>
    table.metric(metricName, {
      statistic: 'Sum',
      label,
      dimensionsMap: { TableName: table.tableName, ...index },
    });
  return [
    events('ReadThrottleEvents', `${name} reads`),
    events('WriteThrottleEvents', `${name} writes`),
    ...TABLE_INDEXES[name].map((index) =>
      events('WriteThrottleEvents', `${name} ${index.name} writes`, { GlobalSecondaryIndexName: index.name }),
    ),
  ];
}

export class Overview extends Construct {
  readonly url: string;
  private readonly queueAge = graph('Oldest message (s, with any delay)');
  private readonly deadLetters = graph('Dead letters');

  /** Widgets render at synth, so they show the alarms and queues that are added after this. */
  constructor(scope: Construct, id: string, watched: Watched, alarms: IAlarm[]) {
    super(scope, id);
    const { deployment, storage, queues, timers, functions, httpApi } = watched;
    const sums = (...names: MetricName[]): Metric[] => names.map((name) => emittedMetric(deployment, name));
    const percentiles = (name: MetricName): Metric[] =>
      ['p50', 'p99'].map((statistic) => emittedMetric(deployment, name, { statistic, label: statistic }));
    const byFunction = (metricOf: (fn: LambdaFunction) => Metric): Metric[] =>
      Object.entries(functions).map(([label, fn]) => metricOf(fn).with({ label }));

    for (const queue of Object.values(queues)) this.showQueue(queue);
    this.showDeadLetters('Timers', timers.deadLetters);

    // Left unnamed: dashboard names are shared by all the regions of an account.
    const dashboard = new Dashboard(this, 'Dashboard', {
      widgets: [
        [new AlarmStatusWidget({ title: 'Alarms', alarms, width: 24, height: 4 })],
        [
          graph('Events in', sums('EventsIn'), 6),
          graph(
            'Deliveries by outcome',
            sums('DeliveriesSucceeded', 'DeliveriesFailed', 'DeliveriesCancelled', 'DeliveriesSkipped'),
            6,
          ),
          graph('Breakers', sums('BreakersOpened', 'BreakerProbes'), 6),
          graph(
            'HTTP API',
            [
              httpApi.metricCount({ label: 'requests' }),
              httpApi.metricClientError({ label: '4xx' }),
              httpApi.metricServerError({ label: '5xx' }),
            ],
            6,
          ),
        ],
        [
          graph('Attempt duration (ms)', percentiles('AttemptDuration')),
          graph('Lateness (ms)', percentiles('Lateness')),
          this.queueAge,
        ],
        [
          this.deadLetters,
          graph(
            'Function errors',
            byFunction((fn) => fn.metricErrors()),
          ),
          graph('Faults, and wake-ups by the sweeper', sums('MessageFaults', 'SchedulesRefused', 'Rearmed')),
        ],
        [
          graph(
            'Function concurrency',
            byFunction((fn) => fn.metric('ConcurrentExecutions', { statistic: 'Maximum' })),
          ),
          graph(
            'Function throttles',
            byFunction((fn) => fn.metricThrottles()),
          ),
          graph('Table throttles', [
            ...throttles('tasks', storage.tables.tasks),
            ...throttles('logs', storage.tables.logs),
          ]),
        ],
      ],
    });
    const { region } = Stack.of(this);
    this.url = `https://console.aws.amazon.com/cloudwatch/home?region=${region}#dashboards/dashboard/${dashboard.dashboardName}`;
  }

  showInbox(inbox: InboxQueue): void {
    this.showQueue(inbox);
    this.showDeadLetters(`${inbox.node.id} undelivered`, inbox.undelivered);
  }

  private showQueue({ node, queue, deadLetters }: WorkQueue): void {
    this.queueAge.addLeftMetric(queue.metricApproximateAgeOfOldestMessage({ label: node.id }));
    this.showDeadLetters(node.id, deadLetters);
  }

  private showDeadLetters(label: string, queue: IQueue): void {
    this.deadLetters.addLeftMetric(queue.metricApproximateNumberOfMessagesVisible({ label }));
  }
}
