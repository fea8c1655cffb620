import { CfnQueryDefinition, type ILogGroup } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { type AttemptLog, LOG_MESSAGE, type LogIds } from '../model/deployment/telemetry.ts';
import type { Functions } from './functions.ts';

const STORY_FIELDS = [
  'namespace',
  'eventId',
  'taskId',
  'forkId',
  'deliveryId',
  'attempt',
  'status',
  'responseStatus',
  'error',
  'retryAt',
] satisfies (keyof AttemptLog)[];

function story(id: keyof LogIds): string[] {
  return [
    `fields @timestamp, message, eventPattern, matched, outcome, ${STORY_FIELDS.join(', ')}, opened, reason`,
    `filter ${id} = "PASTE THE ID HERE"`,
    'sort @timestamp asc',
  ];
}

/** Saved Logs Insights queries, in a folder named after the deployment. */
export class Queries extends Construct {
  constructor(scope: Construct, id: string, deployment: string, functions: Functions, accessLogs: ILogGroup) {
    super(scope, id);
    const functionLogs = Object.values(functions).map((fn) => fn.logGroup);
    const save = (title: string, commands: string[], logGroups = functionLogs): void => {
      new CfnQueryDefinition(this, title, {
        name: `${deployment}/${title}`,
        queryString: commands.join('\n| '),
        logGroupNames: logGroups.map((group) => group.logGroupName),
      });
    };

    save('What happened to this event', story('eventId'));
    save('What happened to this task', story('taskId'));
    save('What happened to this delivery', story('deliveryId'));
    save('Failing receivers', [
      `filter message = "${LOG_MESSAGE.attempt}" and (ispresent(error) or responseStatus >= 300)`,
      'stats count(*) as failures by namespace, taskId, target, responseStatus',
      'sort failures desc',
    ]);
    save('Slow receivers', [
      // Waiting for a consumer's acknowledgement holds no invocation.
      `filter message = "${LOG_MESSAGE.attempt}" and target != "pull"`,
      'stats sum(durationMs) as totalMs, pct(durationMs, 99) as p99Ms, count(*) as attempts by namespace, taskId, target',
      'sort totalMs desc',
    ]);
    save('Breakers', [
      'fields @timestamp, namespace, taskId, forkId, opened, reason',
      `filter message = "${LOG_MESSAGE.breaker}"`,
      'sort @timestamp desc',
    ]);
    save('Faults', [
      'fields @timestamp, @log, @message',
      `filter message = "${LOG_MESSAGE.fault}" or @message like /Invoke Error|Uncaught Exception|Unhandled Promise|Status: (timeout|error)/`,
      'sort @timestamp desc',
    ]);
    save(
      'API errors',
      [
        'fields @timestamp, requestId, method, route, status, error',
        'filter status like /^(5|429)/',
        'sort @timestamp desc',
      ],
      [accessLogs],
    );
  }
}
