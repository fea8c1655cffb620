import { QueryCommand } from '@aws-sdk/lib-dynamodb';
import { type IndexLayout, PARTITION_KEY, SORT_KEY, type TableName } from '../model/stored/layout.ts';
import type { Row } from '../model/stored/rows/row.ts';
import { placeholders } from './expressions.ts';
import { isExpired, type Item, tableName, tableOf, toRow } from './items.ts';
import type { Runtime } from './runtime.ts';

/** Sorts above every key that we make. */
export const HIGHEST = '\u{10ffff}';

export interface Query {
  readonly partition: string;
  /** Without one, the table itself is read, consistently. With one, rows hold only their keys. */
  readonly index?: { readonly table: TableName; readonly layout: IndexLayout } | undefined;
  readonly prefix?: string | undefined;
  /** Inclusive. */
  readonly between?: readonly [string, string] | readonly [number, number] | undefined;
  readonly descending?: boolean;
  readonly limit: number;
  /** The attributes to fetch, with dots for those inside another. It saves time, and no read units. */
  readonly only?: readonly string[];
  /** The `next` of the page before. */
  readonly start?: Item | undefined;
}

export interface QueryPage<T> {
  readonly rows: T[];
  /** Can be set even when `rows` is empty. */
  readonly next: Item | undefined;
}

export async function query<T extends Row>(runtime: Runtime, request: Query): Promise<QueryPage<T>> {
  const { partition, index, prefix, between } = request;
  const range = between ? ' AND #s BETWEEN :low AND :high' : prefix ? ' AND begins_with(#s, :low)' : '';
  const projection = request.only?.join(', ').replace(/\w+/g, '#$&');
  const reply = await runtime.clients.dynamo.send(
    new QueryCommand({
      TableName: index ? tableName(runtime.config, index.table) : tableOf(runtime.config, partition),
      IndexName: index?.layout.name,
      ConsistentRead: !index,
      KeyConditionExpression: `#p = :p${range}`,
      ProjectionExpression: projection,
      ExpressionAttributeNames: {
        ...placeholders(projection ?? '', {}).ExpressionAttributeNames,
        '#p': index?.layout.partitionKey ?? PARTITION_KEY,
        ...(range && { '#s': index?.layout.sortKey ?? SORT_KEY }),
      },
      ExpressionAttributeValues: {
        ':p': partition,
        ...(range && { ':low': between?.[0] ?? prefix }),
        ...(between && { ':high': between[1] }),
      },
      ScanIndexForward: !request.descending,
      Limit: request.limit,
      ExclusiveStartKey: request.start,
    }),
  );
  const now = runtime.clock.now();
  const rows = (reply.Items ?? []).map(toRow).filter((row) => !isExpired(row, now)) as T[];
  return { rows, next: reply.LastEvaluatedKey };
}

export async function* pages<T extends Row>(runtime: Runtime, request: Query): AsyncGenerator<T[]> {
  let start = request.start;
  do {
    const page = await query<T>(runtime, { ...request, start });
    if (page.rows.length) yield page.rows;
    start = page.next;
  } while (start);
}

/** One page of a partition, continued by a plain sort key that a message or a row can hold. */
export async function pageAfter<T extends Row>(
  runtime: Runtime,
  { prefix = '', ...request }: Pick<Query, 'partition' | 'index' | 'prefix' | 'limit'>,
  after: string | undefined,
): Promise<{ rows: T[]; after: string | undefined }> {
  const range = after === undefined ? { prefix } : { between: [`${after}\0`, prefix + HIGHEST] as const };
  const { rows, next } = await query<T>(runtime, { ...request, ...range });
  return { rows, after: next?.sk as string | undefined };
}
