import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  ACCESS,
  FUNCTION_NAMES,
  INGEST_ROUTES,
  TIMEOUT_SECONDS,
} from '../../lib/model/deployment/functions.ts';
import { BODY_MARGIN_DAYS, TABLE_INDEXES } from '../../lib/model/stored/layout.ts';
import { METRIC_UNITS } from '../../lib/model/deployment/telemetry.ts';
import { scratchFolder } from '../support/shared-stack.ts';
import { Synthesized } from './synth.ts';

const ROOT = join(import.meta.dirname, '..', '..');
const outdir = scratchFolder();
let template: Synthesized;

const readJson = <T>(...path: string[]): T => JSON.parse(readFileSync(join(...path), 'utf8')) as T;
const capitalized = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);
const policyOf = (name: string): string => `Hooks${capitalized(name)}RoleDefaultPolicy`;

// As the CDK CLI runs it, with no credentials and nothing on the PATH.
beforeAll(() => {
  const { context } = readJson<{ context: object }>(ROOT, 'cdk.json');
  const env = {
    CDK_OUTDIR: outdir,
    CDK_CONTEXT_JSON: JSON.stringify(context),
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  execFileSync(process.execPath, ['bin/app.ts'], { cwd: ROOT, env });
  template = new Synthesized(readJson(outdir, 'Hookwheel.template.json'));
});

describe('the app', () => {
  test('passes cdk-nag and the CloudFormation validator', () => {
    expect(readJson(outdir, 'validation-report.json')).toMatchObject({ pluginReports: [] });
  });

  test('has the outputs that the docs name', () => {
    expect(Object.keys(template.outputs)).toEqual([
      'ApiUrl',
      'ConsoleUrl',
      'RootKeySecretArn',
      'RootKeyCommand',
      'InboundTopicArn',
      'EventBusName',
      'NotificationsTopicArn',
      'DashboardUrl',
    ]);
    expect(template.outputs.RootKeyCommand?.Value).toContain('--secret-id <HooksStorageRootKey>');
  });

  test('needs no custom resource', () => {
    expect(template.all(/Custom/)).toEqual([]);
  });
});

describe('storage', () => {
  test('keeps its logical ids, since a new id replaces the resource and loses what it holds', () => {
    const stateful = template.all(/::(Table|Bucket|Secret|Queue|Topic|ScheduleGroup|EventBus|Api)$/);

    expect(stateful.map(({ id }) => id).sort()).toEqual([
      'BusEA82B648',
      'HooksDeliveriesDeadLetters13CFD794',
      'HooksDeliveriesQueueF263C5BC',
      'HooksDirectDeadLetters2F23D7A4',
      'HooksDirectQueueDABAC040',
      'HooksEventsDeadLetters34CBDC18',
      'HooksEventsQueue81FF9C16',
      'HooksGatewayApi01D7CC98',
      'HooksInboxesBusDeadLettersA74B8BCA',
      'HooksInboxesBusQueueBF0252BD',
      'HooksInboxesBusUndelivered4C972925',
      'HooksInboxesInbounddefaultDeadLetters00E4B949',
      'HooksInboxesInbounddefaultQueue8C744D1A',
      'HooksInboxesInbounddefaultUndeliveredF3BDDDAD',
      'HooksNotifications79EE9D83',
      'HooksStorageBodies3E36191B',
      'HooksStorageLogs5AB7112C',
      'HooksStorageRootKeyDB792BAF',
      'HooksStorageTasksEA91352F',
      'HooksTimersDeadLetters03CDDCD4',
      'HooksTimersGroup72BC4AE8',
      'InboundADA8BFE6',
    ]);
  });

  test('outlives the stack, unless the deploy that made it rolls back', () => {
    const policies = template
      .all(/::(Table|Bucket|Secret|LogGroup)$/)
      .map((resource) => `${resource.DeletionPolicy}, ${resource.UpdateReplacePolicy}`);

    expect(new Set(policies)).toEqual(new Set(['RetainExceptOnCreate, Retain']));
  });

  test.each(['tasks', 'logs'] as const)('has a recoverable %s table whose indexes hold only keys', (name) => {
    expect(template.get(`HooksStorage${capitalized(name)}`).Properties).toMatchObject({
      BillingMode: 'PAY_PER_REQUEST',
      TimeToLiveSpecification: { AttributeName: 'ttl', Enabled: true },
      PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
      AttributeDefinitions: expect.arrayContaining([{ AttributeName: 'sweepAt', AttributeType: 'N' }]),
      GlobalSecondaryIndexes: TABLE_INDEXES[name].map((index) => ({
        IndexName: index.name,
        KeySchema: [{ AttributeName: index.partitionKey }, { AttributeName: index.sortKey }],
        Projection: { ProjectionType: 'KEYS_ONLY' },
      })),
    });
  });

  test('keeps a body for longer than its log', () => {
    expect(template.get('HooksStorageBodies').Properties.LifecycleConfiguration).toEqual({
      Rules: [{ ExpirationInDays: 30 + BODY_MARGIN_DAYS, Status: 'Enabled' }],
    });
  });

  test('generates a root key of plain letters and digits', () => {
    expect(template.get('HooksStorageRootKey').Properties.GenerateSecretString).toEqual({
      ExcludePunctuation: true,
      PasswordLength: 48,
    });
  });
});

describe('wiring', () => {
  test.each([
    ['Events', 'trigger', 25],
    ['Deliveries', 'delivery', 25],
    ['Direct', 'delivery', 25],
    ['InboxesInbounddefault', 'ingest', 5],
    ['InboxesBus', 'ingest', 5],
  ] as const)(
    'the %s queue feeds %s at once, and dead-letters what fails',
    (queue, consumer, concurrency) => {
      expect(template.get(`Hooks${queue}Consumer`).Properties).toEqual({
        EventSourceArn: `<Hooks${queue}Queue.Arn>`,
        FunctionName: `<Hooks${capitalized(consumer)}Function>`,
        BatchSize: 10,
        FunctionResponseTypes: ['ReportBatchItemFailures'],
        ScalingConfig: { MaximumConcurrency: concurrency },
      });
      expect(template.get(`Hooks${queue}Queue`).Properties).toMatchObject({
        MessageRetentionPeriod: 14 * 86_400,
        VisibilityTimeout: (queue === 'Direct' ? 1.5 : 6) * TIMEOUT_SECONDS[consumer],
        RedrivePolicy: { deadLetterTargetArn: `<Hooks${queue}DeadLetters.Arn>` },
      });
      expect(template.resourcesFor(policyOf(consumer), 'sqs:ChangeMessageVisibility')).toContain(
        `<Hooks${queue}Queue.Arn>`,
      );
    },
  );

  test('sends events to ingest and every other route to api', () => {
    const integrations = template.all(/::Integration$/);
    const routes = template.all<{ RouteKey: string; Target: string }>(/::Route$/).map(({ Properties }) => {
      const name = /<(\w+)>/.exec(Properties.Target)?.[1] ?? '';
      return [
        Properties.RouteKey,
        integrations.find(({ id }) => id.startsWith(name))?.Properties.IntegrationUri,
      ];
    });

    expect(routes).toEqual([
      ...INGEST_ROUTES.map((route) => [route, '<HooksIngestFunction.Arn>']),
      ['$default', '<HooksApiFunction.Arn>'],
    ]);
  });

  test('throttles the API, and logs no path, which can hold a receipt', () => {
    expect(template.get('HooksGatewayApiStage').Properties).toMatchObject({
      DefaultRouteSettings: { ThrottlingRateLimit: 1000, ThrottlingBurstLimit: 1000 },
      AccessLogSettings: { Format: expect.not.stringContaining('$context.path') },
    });
  });

  test.each(FUNCTION_NAMES)(
    '%s runs on Node 24 and reserves nothing, which a new account would refuse',
    (name) => {
      const { Properties } = template.get(`Hooks${capitalized(name)}Function`);

      expect(Properties).toMatchObject({
        Runtime: 'nodejs24.x',
        Architectures: ['arm64'],
        Timeout: TIMEOUT_SECONDS[name],
      });
      expect(Properties.ReservedConcurrentExecutions).toBeUndefined();
      expect(Properties.RecursiveLoop).toBe(name === 'trigger' || name === 'delivery' ? 'Allow' : undefined);
    },
  );

  test('runs the sweeper each minute without Scheduler', () => {
    expect(template.get('HooksTimersSweep')).toMatchObject({
      Type: 'AWS::Events::Rule',
      Properties: {
        ScheduleExpression: 'rate(1 minute)',
        Targets: [
          { Arn: '<HooksSweeperFunction.Arn>', DeadLetterConfig: { Arn: '<HooksTimersDeadLetters.Arn>' } },
        ],
      },
    });
  });
});

describe('sources', () => {
  test('are described to ingest', () => {
    const { INBOX_1 = '', INBOX_2 = '' } = template.environment('HooksIngestFunction');

    expect([JSON.parse(INBOX_1), JSON.parse(INBOX_2)]).toEqual([
      {
        queue: '<HooksInboxesInbounddefaultQueue.QueueName>',
        kind: 'sns',
        namespace: 'default',
        source: 'sns',
        eventPattern: 'sns.message',
      },
      {
        queue: '<HooksInboxesBusQueue.QueueName>',
        kind: 'eventbridge',
        namespace: 'default',
        source: 'eventbridge',
      },
    ]);
  });

  test.each([
    ['InbounddefaultQueue', 'sns', '<Inbound>'],
    ['InbounddefaultUndelivered', 'sns', '<Inbound>'],
    ['BusQueue', 'events', '<HooksInboxesBusRule.Arn>'],
    ['BusUndelivered', 'events', '<HooksInboxesBusRule.Arn>'],
  ])('%s admits only its own sender', (queue, service, sender) => {
    expect(template.allowed(`HooksInboxes${queue}Policy`)).toMatchObject([
      {
        Action: 'sqs:SendMessage',
        Principal: { Service: `${service}.amazonaws.com` },
        Condition: { ArnEquals: { 'aws:SourceArn': sender } },
      },
    ]);
  });

  test("include a topic to which the account's services can publish", () => {
    expect(template.allowing('InboundPolicy', 'sns:Publish')).toMatchObject([
      { Condition: { StringEquals: { 'aws:SourceAccount': '<AWS::AccountId>' } } },
    ]);
  });

  test('keep what could not be handed over', () => {
    expect(template.get('HooksInboxesBusRule').Properties.Targets).toMatchObject([
      { Arn: '<HooksInboxesBusQueue.Arn>', DeadLetterConfig: { Arn: '<HooksInboxesBusUndelivered.Arn>' } },
    ]);
    expect(template.get('HooksInboxesInbounddefaultSubscription').Properties.RedrivePolicy).toEqual({
      deadLetterTargetArn: '<HooksInboxesInbounddefaultUndelivered.Arn>',
    });
  });

  test('subscribe with the envelope, once the queue admits the topic', () => {
    const subscription = template.get('HooksInboxesInbounddefaultSubscription');

    expect(subscription.Properties.RawMessageDelivery).toBeUndefined();
    expect(subscription.DependsOn).toContain(template.get('HooksInboxesInbounddefaultQueuePolicy').id);
  });
});

describe('roles', () => {
  test.each(FUNCTION_NAMES)(
    '%s reaches only its kinds of item, each action through one statement',
    (name) => {
      const prefixes = (action: string): unknown[] =>
        template
          .allowing(policyOf(name), action)
          .map(({ Condition }) => Condition?.['ForAllValues:StringLike']?.['dynamodb:LeadingKeys']);
      const expected = (kinds: readonly string[]): string[][] => [
        [...new Set(kinds)].map((kind) => `${kind}#*`),
      ];

      expect(prefixes('dynamodb:BatchGetItem')).toEqual(expected(ACCESS[name].read));
      expect(prefixes('dynamodb:BatchWriteItem')).toEqual(expected(ACCESS[name].write));
    },
  );

  test.each(FUNCTION_NAMES)('%s has no Scan, no wildcard action and no wildcard resource', (name) => {
    const statements = template.allowed(policyOf(name));

    expect(statements.flatMap(({ Action }) => Action).filter((action) => /Scan|\*/.test(action))).toEqual([]);
    expect(statements.flatMap(({ Resource }) => Resource)).not.toContain('*');
  });

  test('the sweeper queries the due index of both tables and no other', () => {
    expect(
      template.resourcesFor(policyOf('sweeper'), 'dynamodb:Query').filter((arn) => arn.includes('/index')),
    ).toEqual(['<HooksStorageTasks.Arn>/index/due', '<HooksStorageLogs.Arn>/index/due']);
  });

  test('only the functions behind the API read the root key', () => {
    const readers = FUNCTION_NAMES.filter(
      (name) => template.allowing(policyOf(name), 'secretsmanager:GetSecretValue').length,
    );

    expect(readers).toEqual(['ingest', 'api']);
  });

  test('a reader of bodies may list the bucket, so that a missing body is a 404', () => {
    expect(template.resourcesFor(policyOf('delivery'), 's3:ListBucket')).toEqual([
      '<HooksStorageBodies.Arn>',
    ]);
  });

  test("schedules stay in the stack's group, and reach only its queues", () => {
    const group = template.get<{ Name: string }>('HooksTimersGroup').Properties.Name;

    expect(template.resourcesFor(policyOf('trigger'), 'scheduler:CreateSchedule')).toEqual([
      `arn:<AWS::Partition>:scheduler:<AWS::Region>:<AWS::AccountId>:schedule/${group}/*`,
    ]);
    expect(template.resourcesFor(policyOf('trigger'), 'iam:PassRole')).toEqual(['<HooksTimersRole.Arn>']);
    expect(template.get('HooksTimersRole').Properties.AssumeRolePolicyDocument).toMatchObject({
      Statement: [{ Condition: { StringEquals: { 'aws:SourceArn': '<HooksTimersGroup.Arn>' } } }],
    });
    expect(template.resourcesFor('HooksTimersRoleDefaultPolicy', 'sqs:SendMessage')).toEqual([
      '<HooksEventsQueue.Arn>',
      '<HooksDeliveriesQueue.Arn>',
      '<HooksDirectQueue.Arn>',
      '<HooksTimersDeadLetters.Arn>',
    ]);
  });
});

describe('monitoring', () => {
  type AlarmProperties = { AlarmName: string; Metrics?: { MetricStat?: object }[] };
  const alarms = (): AlarmProperties[] =>
    template.all<AlarmProperties>(/::Alarm$/).map(({ Properties }) => Properties);
  const dashboard = (): string =>
    template.get<{ DashboardBody: string }>('HooksOverviewDashboard').Properties.DashboardBody;

  test('has a runbook entry for each alarm, and no other', () => {
    const prefix = `${template.environment('HooksApiFunction').DEPLOYMENT}-`;
    const names = alarms().map(({ AlarmName }) => AlarmName.replace(prefix, '').split('-')[0]);
    const [, section = ''] =
      /^## Alarms$(.*?)^## /ms.exec(readFileSync(join(ROOT, 'docs/operations.md'), 'utf8')) ?? [];
    const entries = [...section.matchAll(/^### (.+)$/gm)].map(([, title]) => title);

    expect(new Set(entries)).toEqual(new Set(names));
  });

  test('watches and charts every queue', () => {
    const queues = template.all('AWS::SQS::Queue').map(({ id }) => `<${id.slice(0, -8)}.QueueName>`);
    const watched = JSON.stringify(alarms());

    expect(queues.filter((queue) => !watched.includes(queue) || !dashboard().includes(queue))).toEqual([]);
  });

  test.each(Object.keys(METRIC_UNITS))(
    'charts %s under the dimension that the functions are given',
    (metric) => {
      const { DEPLOYMENT } = template.environment('HooksDeliveryFunction');

      expect(dashboard()).toContain(`["Hookwheel","${metric}","Deployment","${DEPLOYMENT}"`);
    },
  );

  test("shows the sources' alarms too, though they are added after the dashboard", () => {
    expect(dashboard()).toContain('<HooksAlarmsInboxDeadLettersBus.Arn>');
  });

  test('takes silence from the sweeper as its failure', () => {
    expect(template.get('HooksAlarmsSweeperStopped').Properties).toMatchObject({
      MetricName: 'Rearmed',
      Statistic: 'SampleCount',
      ComparisonOperator: 'LessThanThreshold',
      TreatMissingData: 'breaching',
    });
  });

  test('bills for as many alarm metrics as the cost table says', () => {
    const billed = alarms().flatMap(({ Metrics }) => Metrics?.filter(({ MetricStat }) => MetricStat) ?? [{}]);

    expect(readFileSync(join(ROOT, 'docs/performance.md'), 'utf8')).toContain(
      `Alarms on ${billed.length} metrics`,
    );
  });

  test("saves a query that follows an event through every function's log", () => {
    expect(template.get('HooksQueriesWhathappenedtothisevent').Properties).toMatchObject({
      QueryString: expect.stringContaining('filter eventId ='),
      LogGroupNames: FUNCTION_NAMES.map((name) => `<Hooks${capitalized(name)}Logs>`),
    });
  });
});
