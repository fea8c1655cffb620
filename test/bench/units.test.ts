import { marshall } from '@aws-sdk/util-dynamodb';
import { expect, test } from 'vitest';
import { itemBytes, Ledger, writeUnits } from './units.ts';
import { noiseBody, orderBody, range } from './workload.ts';

const row = (fields: object) => marshall({ pk: 'p', sk: 's', ...fields });

test('an item is as large as its names and values', () => {
  expect(itemBytes(marshall({ ab: 'é', n: 12300, b: Buffer.alloc(5), m: { t: true } }))).toBe(4 + 4 + 6 + 7);
});

test.for([
  ['a small new item', undefined, {}, 1],
  ['an item that shrinks', { text: 'x'.repeat(1024) }, {}, 2],
  ['entering two indexes', undefined, { taskKey: 't', dueKey: '0', sweepAt: 1 }, 3],
  ['staying in an index', { dueKey: '0', sweepAt: 1 }, { dueKey: '0', sweepAt: 1, other: 1 }, 1],
  ['moving in an index', { dueKey: '0', sweepAt: 1 }, { dueKey: '0', sweepAt: 2 }, 3],
  ['leaving an index', { dueKey: '0', sweepAt: 1 }, {}, 2],
] as const)('%s has its write units', ([, before, after, expected]) => {
  expect(writeUnits(before && row(before), row(after))).toBe(expected);
});

test('an update is charged for the item that it leaves, and for the indexes that it moves', () => {
  const ledger = new Ledger();
  const update = (UpdateExpression: string, values: object) => {
    const input = { Key: row({}), UpdateExpression, ExpressionAttributeValues: marshall(values) };
    return ledger.charge({ action: 'UpdateItem', status: 200, input } as any).write;
  };
  const due = 'SET #dueKey = :key, #sweepAt = if_not_exists(#sweepAt, :at) ADD #count :at';

  expect(update(due, { ':key': '0', ':at': 1 })).toBe(2);
  expect(update(due, { ':key': '0', ':at': 2 })).toBe(1);
  expect(update('SET #text = :text REMOVE #dueKey, #sweepAt', { ':text': 'x'.repeat(1024) })).toBe(3);
});

test("the workload's bodies have 900 bytes", () => {
  const bodies = range(50).flatMap((seed) => [orderBody(seed), noiseBody(seed)]);
  expect(new Set(bodies.map((body) => JSON.stringify(body).length))).toEqual(new Set([900]));
});
