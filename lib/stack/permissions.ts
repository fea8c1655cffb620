/** Turns a function's entry in `ACCESS` into IAM statements. */
import { type Conditions, Effect, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { Access } from '../model/deployment/functions.ts';
import {
  type Kind,
  type QueueName,
  TABLE_INDEXES,
  TABLE_OF_KIND,
  type TableName,
} from '../model/stored/layout.ts';
import type { WorkQueue } from './queues.ts';
import type { Storage } from './storage.ts';
import type { Timers } from './timers.ts';

export interface Resources {
  readonly storage: Storage;
  readonly queues: Readonly<Record<QueueName, WorkQueue>>;
  readonly timers: Timers;
  readonly notifications: ITopic;
}

const READ_ITEMS = ['dynamodb:GetItem', 'dynamodb:BatchGetItem', 'dynamodb:Query'];
const WRITE_ITEMS = [
  'dynamodb:PutItem',
  'dynamodb:UpdateItem',
  'dynamodb:DeleteItem',
  'dynamodb:BatchWriteItem',
];

function allow(actions: string[], resources: string[], conditions?: Conditions): PolicyStatement[] {
  return resources.length ? [new PolicyStatement({ actions, resources, conditions })] : [];
}

/**
 * A batch passes only if one statement covers all of its keys, so the kinds of both tables share one.
 * `ForAllValues` also passes a request that has no keys, which is why Scan must never be among the actions.
 */
function allowItems(actions: string[], kinds: readonly Kind[], { tables }: Storage): PolicyStatement[] {
  const tableArns = new Set(kinds.map((kind) => tables[TABLE_OF_KIND[kind]].tableArn));
  return allow(actions, [...tableArns], {
    'ForAllValues:StringLike': { 'dynamodb:LeadingKeys': [...new Set(kinds)].map((kind) => `${kind}#*`) },
  });
}

/** A broadcast is kept among the subscriptions, and holds a copy of its event. */
function hideBroadcasts({ read }: Access, { tables }: Storage): PolicyStatement[] {
  if (!read.includes('MATCH') || read.includes('EVENT')) return [];
  const conditions = { 'ForAnyValue:StringLike': { 'dynamodb:LeadingKeys': ['MATCH#*#broadcasts'] } };
  return [
    new PolicyStatement({
      effect: Effect.DENY,
      actions: READ_ITEMS,
      resources: [tables.tasks.tableArn],
      conditions,
    }),
  ];
}

/** No key condition: an index is queried by its own partition key, and holds nothing but keys. */
function allowIndexes(names: readonly string[], { tables }: Storage): PolicyStatement[] {
  const indexArns = (Object.keys(TABLE_INDEXES) as TableName[]).flatMap((table) =>
    TABLE_INDEXES[table]
      .filter((index) => names.includes(index.name))
      .map((index) => `${tables[table].tableArn}/index/${index.name}`),
  );
  return allow(['dynamodb:Query'], indexArns);
}

function allowBodies(access: Access['bodies'], { bodies }: Storage): PolicyStatement[] {
  if (access === 'none') return [];
  if (access === 'write') return allow(['s3:PutObject'], [bodies.arnForObjects('*')]);
  return [
    ...allow(['s3:GetObject', 's3:PutObject'], [bodies.arnForObjects('*')]),
    // Without it S3 answers 403 for a missing object, and an expired body looks like a fault.
    ...allow(['s3:ListBucket'], [bodies.bucketArn]),
  ];
}

function allowSchedules({ schedulesArn, role }: Timers): PolicyStatement[] {
  return [
    ...allow(['scheduler:CreateSchedule', 'scheduler:DeleteSchedule'], [schedulesArn]),
    ...allow(['iam:PassRole'], [role.roleArn], {
      StringEquals: { 'iam:PassedToService': 'scheduler.amazonaws.com' },
    }),
  ];
}

export function statementsFor(access: Access, resources: Resources): PolicyStatement[] {
  const { storage, queues, timers, notifications } = resources;
  const queueArns = access.sendTo.map((name) => queues[name].queue.queueArn);
  return [
    ...allowItems(READ_ITEMS, access.read, storage),
    ...hideBroadcasts(access, storage),
    ...allowItems(WRITE_ITEMS, access.write, storage),
    ...allowIndexes(access.indexes, storage),
    ...allowBodies(access.bodies, storage),
    ...allow(['sqs:SendMessage'], queueArns),
    ...(access.schedules ? allowSchedules(timers) : []),
    ...(access.notifications ? allow(['sns:Publish'], [notifications.topicArn]) : []),
    ...(access.rootKey ? allow(['secretsmanager:GetSecretValue'], [storage.rootKey.secretArn]) : []),
  ];
}
