/** DynamoDB's read and write units, worked out from the items on the wire. dynalite's own omit the indexes. */
import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import type { FinishedAwsCall } from '../../lib/local/index.ts';
import { INDEX } from '../../lib/model/stored/layout.ts';

export type Item = Record<string, AttributeValue>;

const INDEX_ENTRY_OVERHEAD = 100;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function valueBytes({ S, N, B, M, L }: AttributeValue): number {
  if (S !== undefined) return Buffer.byteLength(S);
  if (N !== undefined) return Math.ceil(N.replace(/\D/g, '').replace(/^0+|0+$/g, '').length / 2) + 1;
  if (B !== undefined) return typeof B === 'string' ? Buffer.byteLength(B, 'base64') : B.length;
  if (M) return 3 + itemBytes(M) + Object.keys(M).length;
  return L ? 3 + sum(L.map(valueBytes)) + L.length : 1;
}

export function itemBytes(item: Item = {}): number {
  return sum(Object.entries(item).map(([name, value]) => Buffer.byteLength(name) + valueBytes(value)));
}

const units = (bytes: number, size: number): number => Math.max(1, Math.ceil(bytes / size));

/** The larger of before and after, and for each index one write to remove an entry and one to add one. */
export function writeUnits(before: Item | undefined, after: Item | undefined): number {
  const indexWrites = Object.values(INDEX).flatMap(({ partitionKey, sortKey }) => {
    const entries = [before, after].map(
      (item) =>
        item?.[partitionKey] &&
        item[sortKey] && {
          pk: item.pk!,
          sk: item.sk!,
          [partitionKey]: item[partitionKey],
          [sortKey]: item[sortKey],
        },
    );
    if (JSON.stringify(entries[0]) === JSON.stringify(entries[1])) return [];
    return entries.flatMap((entry) => (entry ? [units(itemBytes(entry) + INDEX_ENTRY_OVERHEAD, 1024)] : []));
  });
  return units(Math.max(itemBytes(before), itemBytes(after)), 1024) + sum(indexWrites);
}

/** The item after an update of its top-level attributes. */
function updated(before: Item, { UpdateExpression, ExpressionAttributeValues: values }: any): Item {
  const item = { ...before };
  for (const [, verb, clause] of UpdateExpression.matchAll(
    /(SET|ADD|REMOVE) (.*?)(?= SET | ADD | REMOVE |$)/g,
  )) {
    for (const part of clause.split(/, (?=#)/)) {
      const name = /^#(\w+)(?: |$)/.exec(part)?.[1];
      const value = values?.[/:\w+/.exec(part)?.[0] ?? ''];
      if (!name) continue;
      if (verb === 'REMOVE') delete item[name];
      else if (verb === 'ADD') item[name] = { N: String(Number(item[name]?.N ?? 0) + Number(value.N)) };
      else if (!(part.includes('if_not_exists') && name in item)) item[name] = value;
    }
  }
  return item;
}

/** Follows both tables through the calls made to them. */
export class Ledger {
  readonly #items = new Map<string, Item | undefined>();

  charge({ action, input, status, responseBytes }: FinishedAwsCall): { read: number; write: number } {
    const { Key, Item, IndexName, RequestItems = {} } = input as any;
    const batches = Object.values<any>(RequestItems);
    switch (action) {
      case 'Query':
        return { read: units(responseBytes, 4096) / (IndexName ? 2 : 1), write: 0 };
      case 'BatchGetItem': {
        const sizes = batches
          .flatMap(({ Keys }) => Keys)
          .map((key) => itemBytes(this.#items.get(nameOf(key))));
        return { read: sum(sizes.map((bytes) => units(bytes, 4096))), write: 0 };
      }
      case 'BatchWriteItem': {
        const writes = batches
          .flat()
          .map(({ PutRequest: put, DeleteRequest: remove }) =>
            this.#write(put?.Item ?? remove.Key, put?.Item, true),
          );
        return { read: 0, write: sum(writes) };
      }
      case 'UpdateItem': {
        const after = updated(this.#items.get(nameOf(Key)) ?? Key, input);
        return { read: 0, write: this.#write(Key, after, status === 200) };
      }
      case 'PutItem':
      case 'DeleteItem':
        return { read: 0, write: this.#write(Item ?? Key, Item, status === 200) };
      default:
        throw new Error(`The ledger has no price for ${action}`);
    }
  }

  /** A write whose condition fails is charged all the same. */
  #write(key: Item, after: Item | undefined, applied: boolean): number {
    const before = this.#items.get(nameOf(key));
    if (!applied) return units(Math.max(itemBytes(before), itemBytes(after)), 1024);
    this.#items.set(nameOf(key), after);
    return writeUnits(before, after);
  }
}

function nameOf({ pk, sk }: Item): string {
  return `${pk?.S}\n${sk?.S}`;
}
