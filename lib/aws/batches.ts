/** DynamoDB's batch calls, which may do only a part of what they are given. */
import { BatchGetCommand, BatchWriteCommand } from '@aws-sdk/lib-dynamodb';
import { keyOf } from '../model/stored/keys.ts';
import type { Key, Row } from '../model/stored/rows/row.ts';
import { type Item, keyText, tableOf, toRow } from './items.ts';
import type { Runtime } from './runtime.ts';

interface KeysAndAttributes {
  readonly Keys: Item[] | undefined;
  readonly ConsistentRead: true;
}

interface WriteRequest {
  readonly PutRequest?: { Item: Item | undefined } | undefined;
  readonly DeleteRequest?: { Key: Item | undefined } | undefined;
}

const MAX_STALLS = 8;

/** A read of large items is cut short without any throttling, so only rounds that get nowhere count. */
async function untilProcessed<T extends KeysAndAttributes | WriteRequest[]>(
  { clock }: Runtime,
  first: Record<string, T>,
  send: (requests: Record<string, T>) => Promise<Record<string, T> | undefined>,
): Promise<void> {
  const sizeOf = (all: Record<string, T>): number =>
    Object.values(all).flatMap((each): unknown[] => (Array.isArray(each) ? each : (each.Keys ?? []))).length;
  let requests = first;
  for (let stalls = 0; stalls < MAX_STALLS;) {
    const left = (await send(requests)) ?? {};
    if (!sizeOf(left)) return;
    stalls = sizeOf(left) < sizeOf(requests) ? 0 : stalls + 1;
    requests = left;
    await clock.sleep(Math.random() * 25 * 2 ** stalls);
  }
  throw new Error(`DynamoDB left a batch unprocessed ${MAX_STALLS} times in a row`);
}

/** A batch may not name a key twice. */
function byTable<T extends Key>({ config }: Runtime, all: readonly T[]): [string, T[]][] {
  const distinct = new Map(all.map((each) => [keyText(each), each]));
  return [...Map.groupBy(distinct.values(), ({ pk }) => tableOf(config, pk))];
}

export async function readBatch(runtime: Runtime, keys: readonly Key[]): Promise<(Row | undefined)[]> {
  const found = new Map<string, Row>();
  const requests = byTable(runtime, keys).map(([table, own]): [string, KeysAndAttributes] => [
    table,
    { Keys: own.map(keyOf), ConsistentRead: true },
  ]);
  await untilProcessed(runtime, Object.fromEntries(requests), async (RequestItems) => {
    const reply = await runtime.clients.dynamo.send(new BatchGetCommand({ RequestItems }));
    for (const row of Object.values(reply.Responses ?? {})
      .flat()
      .map(toRow))
      found.set(keyText(row), row);
    const left = Object.entries(reply.UnprocessedKeys ?? {});
    return Object.fromEntries(left.map(([table, { Keys }]) => [table, { Keys, ConsistentRead: true }]));
  });
  return keys.map((key) => found.get(keyText(key)));
}

/** Without an item, a delete. */
export interface Write extends Key {
  readonly item?: Row;
}

export async function writeBatch(runtime: Runtime, writes: readonly Write[]): Promise<undefined[]> {
  const toRequest = (write: Write): WriteRequest =>
    write.item ? { PutRequest: { Item: { ...write.item } } } : { DeleteRequest: { Key: keyOf(write) } };
  const requests = byTable(runtime, writes).map(([table, own]) => [table, own.map(toRequest)] as const);
  await untilProcessed(runtime, Object.fromEntries(requests), async (RequestItems) => {
    return (await runtime.clients.dynamo.send(new BatchWriteCommand({ RequestItems }))).UnprocessedItems;
  });
  return writes.map(() => undefined);
}
