import { setTimeout as sleep } from 'node:timers/promises';
import { StartError } from '../errors.ts';
import type { Index, Resource } from '../template/resources.ts';
import type { Dynalite } from './dynalite.ts';
import { AwsError } from './protocol.ts';

type Table = Resource<'AWS::DynamoDB::Table'>;

interface Description {
  readonly TableStatus: string;
  readonly GlobalSecondaryIndexes?: readonly { readonly IndexName: string }[];
}

const HEADERS = {
  'content-type': 'application/x-amz-json-1.0',
  'x-amz-date': '20000101T000000Z',
  authorization: 'AWS4-HMAC-SHA256 Credential=host, SignedHeaders=host, Signature=none',
};

async function call<Output>(dynalite: Dynalite, action: string, input: object): Promise<Output> {
  const headers = { ...HEADERS, 'x-amz-target': `DynamoDB_20120810.${action}` };
  const reply = await dynalite.serve({
    method: 'POST',
    url: '/',
    headers,
    body: Buffer.from(JSON.stringify(input)),
  });
  const output = JSON.parse(reply.body.toString()) as Output & { __type: string; message?: string };
  if (reply.status === 200) return output;
  throw new AwsError(output.__type.replace(/^.*#/, ''), `${action}: ${output.message ?? output.__type}`);
}

function ignoring(code: string): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof AwsError && error.code === code)) throw error;
  };
}

function withoutCapacity({ IndexName, KeySchema, Projection }: Index): Index {
  return { IndexName, KeySchema, Projection };
}

export async function ensureTable(dynalite: Dynalite, { name, properties }: Table): Promise<void> {
  const { KeySchema, AttributeDefinitions, GlobalSecondaryIndexes, LocalSecondaryIndexes } = properties;
  const table = { TableName: name };
  const describe = async (): Promise<Description> =>
    (await call<{ Table: Description }>(dynalite, 'DescribeTable', table)).Table;

  const existing = await describe().catch(ignoring('ResourceNotFoundException'));
  if (existing?.TableStatus === 'ACTIVE') {
    const names = (indexes: Description['GlobalSecondaryIndexes'] = []): string =>
      String(indexes.map((index) => index.IndexName).sort());
    if (names(existing.GlobalSecondaryIndexes) === names(GlobalSecondaryIndexes)) return;
    throw new StartError(`The data folder has other indexes on ${name}. Delete it, or pass another --data.`);
  }
  // A kill can leave a table half made. It has no items yet, and dynalite would never finish it.
  if (existing) await dynalite.forgetTable(name);
  const definition = {
    KeySchema,
    AttributeDefinitions,
    GlobalSecondaryIndexes: GlobalSecondaryIndexes?.map(withoutCapacity),
    LocalSecondaryIndexes,
    BillingMode: 'PAY_PER_REQUEST',
  };
  await call(dynalite, 'CreateTable', { ...table, ...definition });
  while ((await describe()).TableStatus !== 'ACTIVE') await sleep(2);
}

/** Deletes the items whose time to live has passed, which dynalite does not do itself. */
export async function expireItems(dynalite: Dynalite, { name, properties }: Table): Promise<void> {
  const { TimeToLiveSpecification: ttl, KeySchema } = properties;
  if (!ttl?.Enabled) return;
  const expired = '#ttl <= :now';
  const common = {
    TableName: name,
    ExpressionAttributeNames: { '#ttl': ttl.AttributeName },
    ExpressionAttributeValues: { ':now': { N: String(Math.floor(Date.now() / 1000)) } },
  };
  let start: unknown;
  do {
    const scan = { ...common, FilterExpression: expired, ExclusiveStartKey: start, Limit: 500 };
    const page = await call<{ Items: Record<string, unknown>[]; LastEvaluatedKey?: unknown }>(
      dynalite,
      'Scan',
      scan,
    );
    for (const item of page.Items) {
      const Key = Object.fromEntries(
        KeySchema.map(({ AttributeName }) => [AttributeName, item[AttributeName]]),
      );
      // The condition spares an item that was renewed since the scan read it.
      await call(dynalite, 'DeleteItem', { ...common, Key, ConditionExpression: expired }).catch(
        ignoring('ConditionalCheckFailedException'),
      );
    }
    start = page.LastEvaluatedKey;
  } while (start);
}
