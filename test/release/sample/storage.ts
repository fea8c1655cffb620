/** Copies a local stack's tables, bucket, queues and schedules into a sample, and back. */
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { CreateScheduleCommand, SchedulerClient } from '@aws-sdk/client-scheduler';
import { SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { DynamoDBDocument, paginateScan } from '@aws-sdk/lib-dynamodb';
import { readConfig } from '../../../lib/aws/config.ts';
import { queueUrl } from '../../../lib/aws/queue-addresses.ts';
import type { LocalStack } from '../../../lib/local/index.ts';
import type { Environment } from '../../../lib/model/deployment/functions.ts';
import { awsSettings } from '../../support/aws.ts';
import type { OwnStack } from '../../support/own-stack.ts';
import type { Queue, Sample } from './sample.ts';

type Stored = Pick<Sample, 'tasks' | 'logs' | 'objects' | 'messages' | 'schedules'>;

export function connect(stack: { awsEndpoint: string }): { tables: DynamoDBDocument; bucket: S3Client } {
  return {
    tables: DynamoDBDocument.from(new DynamoDBClient(awsSettings(stack))),
    bucket: new S3Client({ ...awsSettings(stack), forcePathStyle: true }),
  };
}

export async function scan(
  stack: { awsEndpoint: string },
  TableName: string,
): Promise<Record<string, any>[]> {
  const pages = await Array.fromAsync(paginateScan({ client: connect(stack).tables }, { TableName }));
  const items = pages.flatMap(({ Items = [] }) => Items).map(({ pk, sk, ...rest }) => ({ pk, sk, ...rest }));
  return items.sort((a, b) => (`${a.pk} ${a.sk}` < `${b.pk} ${b.sk}` ? -1 : 1));
}

export async function readStorage(stack: LocalStack): Promise<Stored> {
  const env = stack.environments.api as unknown as Environment;
  const { bucket } = connect(stack);
  const queueOf = (arn: string): Queue => {
    const isOf = (url: string | undefined): boolean => url?.split('/').at(-1) === arn.split(':').at(-1);
    if (isOf(env.EVENTS_QUEUE_URL)) return 'events';
    if (isOf(env.DELIVERIES_QUEUE_URL)) return 'deliveries';
    if (isOf(env.DIRECT_QUEUE_URL)) return 'direct';
    throw new Error(`A sample has no place for what is in ${arn}`);
  };
  const download = async (key: string): Promise<Stored['objects'][number]> => {
    const { Body, Metadata } = await bucket.send(new GetObjectCommand({ Bucket: env.BODY_BUCKET, Key: key }));
    return { key, metadata: Metadata, bytes: await Body!.transformToByteArray() };
  };
  const { Contents = [] } = await bucket.send(new ListObjectsV2Command({ Bucket: env.BODY_BUCKET }));
  return {
    tasks: await scan(stack, env.TASKS_TABLE),
    logs: await scan(stack, env.LOGS_TABLE),
    objects: await Promise.all(Contents.map(({ Key = '' }) => download(Key))),
    messages: stack.queues().flatMap(({ arn, messages }) =>
      messages.map(({ body, delayedUntil = 0 }) => ({
        queue: queueOf(arn),
        visibleAt: delayedUntil,
        body,
      })),
    ),
    schedules: stack.schedules().map(({ Name, ScheduleExpression, Target }) => ({
      queue: queueOf(Target.Arn),
      name: Name,
      expression: ScheduleExpression,
      body: Target.Input ?? '',
    })),
  };
}

/** Nothing acts on these until a message or the sweeper comes. */
export async function restoreData(stack: OwnStack, { tasks, logs, objects }: Stored): Promise<void> {
  const { tables, bucket } = connect(stack);
  const { TASKS_TABLE, LOGS_TABLE, BODY_BUCKET } = stack.env;
  for (const Item of tasks) await tables.put({ TableName: TASKS_TABLE, Item });
  for (const Item of logs) await tables.put({ TableName: LOGS_TABLE, Item });
  for (const { key, metadata, bytes } of objects)
    await bucket.send(
      new PutObjectCommand({ Bucket: BODY_BUCKET, Key: key, Metadata: metadata, Body: bytes }),
    );
}

export async function restoreMessages(stack: OwnStack, messages: Stored['messages']): Promise<void> {
  const sqs = new SQSClient(awsSettings(stack));
  for (const { queue, visibleAt, body } of messages) {
    const QueueUrl = queueUrl(readConfig(stack.environments.api!), queue);
    const DelaySeconds = Math.max(0, Math.ceil((visibleAt - stack.now()) / 1000));
    await sqs.send(new SendMessageCommand({ QueueUrl, MessageBody: body, DelaySeconds }));
  }
}

export async function restoreSchedules(stack: OwnStack, schedules: Stored['schedules']): Promise<void> {
  const scheduler = new SchedulerClient(awsSettings(stack));
  const { env } = stack;
  for (const { queue, name, expression, body } of schedules) {
    const Arn = stack.arnOf(queue);
    const command = new CreateScheduleCommand({
      Name: name,
      GroupName: env.SCHEDULE_GROUP,
      ScheduleExpression: expression,
      FlexibleTimeWindow: { Mode: 'OFF' },
      ActionAfterCompletion: 'DELETE',
      Target: { Arn, RoleArn: env.SCHEDULER_ROLE_ARN, Input: body },
    });
    await scheduler.send(command);
  }
}
