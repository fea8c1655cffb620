/** From an API call to the questions that AWS puts to IAM for it. */
import type { AwsCall } from '../../lib/local/aws/calls.ts';
import { ACCOUNT, arnOf } from '../../lib/local/template/identity.ts';
import type { Target } from '../../lib/local/template/resources.ts';

export interface IamRequest {
  /** A function's name, a role's ARN, or a service such as `sns.amazonaws.com`. */
  readonly principal: string;
  readonly action: string;
  readonly resource: string;
  readonly context?: Record<string, string | string[]>;
}

type Need = Omit<IamRequest, 'principal'> & { readonly principal?: string };
type Input = Record<string, any>;

const SCHEDULER = 'scheduler.amazonaws.com';

/** Stands for whatever is named at run time, which keeps the distinct requests few. */
const ANY = 'any';

export function leadingKeys(partitionKeys: readonly string[]): IamRequest['context'] {
  const kinds = partitionKeys.map((key) => key.replace(/#.*/s, `#${ANY}`));
  return { 'dynamodb:LeadingKeys': [...new Set(kinds)].sort() };
}

export function onBehalfOf(sourceArn: string): IamRequest['context'] {
  return { 'aws:SourceAccount': ACCOUNT, 'aws:SourceArn': sourceArn };
}

function queriedPartition(input: Input): string {
  const [, placeholder = ''] = /= *(:\w+)/.exec(input.KeyConditionExpression) ?? [];
  return input.ExpressionAttributeValues[placeholder].S;
}

function partitionKeysOf(input: Input): string[] {
  if (input.KeyConditionExpression) return [queriedPartition(input)];
  const batched = Object.values<Input>(input.RequestItems ?? {}).flatMap(
    (requests) =>
      requests.Keys ?? requests.map((each: Input) => each.PutRequest?.Item ?? each.DeleteRequest.Key),
  );
  return [input.Key, input.Item, ...batched].filter(Boolean).map((item) => item.pk.S);
}

/**
 * The stricter reading of each doubt: every table of a batch is asked about all of the batch's keys, and an
 * index's own partition key passes for no kind of item.
 */
function dynamo(operation: string, input: Input): Need[] {
  const action = `dynamodb:${operation}`;
  const tables = input.TableName ? [input.TableName] : Object.keys(input.RequestItems);
  return tables.map((table) => {
    const resource = arnOf('dynamodb', `table/${table}`);
    return input.IndexName
      ? { action, resource: `${resource}/index/${input.IndexName}`, context: leadingKeys([`INDEX#${ANY}`]) }
      : { action, resource, context: leadingKeys(partitionKeysOf(input)) };
  });
}

function s3(operation: string, { Bucket }: Input): Need[] {
  const bucket = `arn:aws:s3:::${Bucket}`;
  const own = { action: `s3:${operation}`, resource: `${bucket}/${ANY}/${ANY}` };
  // Without the right to list, a missing object is a 403 and not a NoSuchKey.
  return operation === 'GetObject' ? [own, { action: 's3:ListBucket', resource: bucket }] : [own];
}

/** A new schedule is of use only if Scheduler can take on its role, and that role can reach both queues. */
function scheduler(operation: string, { GroupName = 'default', Target: target }: Input): Need[] {
  const resource = arnOf('scheduler', `schedule/${GroupName}/${ANY}`);
  const own = { action: `scheduler:${operation}`, resource };
  if (!target) return [own];
  const { Arn, RoleArn = '', DeadLetterConfig } = target as Target;
  const group = arnOf('scheduler', `schedule-group/${GroupName}`);
  return [
    own,
    { action: 'iam:PassRole', resource: RoleArn, context: { 'iam:PassedToService': SCHEDULER } },
    { principal: SCHEDULER, action: 'sts:AssumeRole', resource: RoleArn, context: onBehalfOf(group) },
    ...[Arn, DeadLetterConfig?.Arn ?? []]
      .flat()
      .map((queue) => ({ principal: RoleArn, action: 'sqs:SendMessage', resource: queue })),
  ];
}

/** A secret's ARN has six random characters after its name. */
function secretArnOf(id: string): string {
  return id.startsWith('arn:') ? id : arnOf('secretsmanager', `secret:${id}-Ab12Cd`);
}

const NEEDS: Record<string, (operation: string, input: Input) => Need[]> = {
  dynamodb: dynamo,
  s3,
  scheduler,
  sqs: (operation, { QueueUrl }) => [
    { action: `sqs:${operation.replace(/Batch$/, '')}`, resource: arnOf('sqs', QueueUrl.split('/').at(-1)) },
  ],
  sns: (operation, { TopicArn }) => [
    { action: `sns:${operation.replace(/Batch$/, '')}`, resource: TopicArn },
  ],
  secretsmanager: (operation, { SecretId }) => [
    { action: `secretsmanager:${operation}`, resource: secretArnOf(SecretId) },
  ],
  events: (operation, { Entries }) =>
    Entries.map(({ EventBusName }: Input) => ({ action: `events:${operation}`, resource: EventBusName })),
  lambda: (_operation, { FunctionName }) => [{ action: 'lambda:InvokeFunction', resource: FunctionName }],
  states: (operation, { stateMachineArn }) => [{ action: `states:${operation}`, resource: stateMachineArn }],
};

/** A call that cannot be read asks for its action on everything, which no role allows. */
function needsOf({ service, action, input }: AwsCall): Need[] {
  const unreadable = [{ action: `${service}:${action}`, resource: '*' }];
  try {
    return NEEDS[service]?.(action, input) ?? unreadable;
  } catch {
    return unreadable;
  }
}

/** None for a call that a test made itself. */
export function requestsOf(call: AwsCall): IamRequest[] {
  const principal = call.function;
  return principal === undefined ? [] : needsOf(call).map((need) => ({ principal, ...need }));
}
