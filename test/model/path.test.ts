import { expect, test } from 'vitest';
import { check } from '../../lib/model/contract/fields.ts';
import { type Json, parseJson } from '../../lib/model/data/json.ts';
import { pathSchema } from '../../lib/model/contract/path-schema.ts';
import { type Path, valuesAt } from '../../lib/model/data/path.ts';

const data = parseJson(`{
  "a": {"b": null}, "a.b": 1, "price": 1.10, "text": "abc", "byId": {"0": "zero"}, "__proto__": {"own": true},
  "items": [{"sku": "x", "tags": ["p", "q"]}, {}, [{"sku": "y", "tags": []}]]
}`);

test.each<[Path, Json[]]>([
  ['a.b', [null]],
  [['a.b'], [1]],
  ['a.b.c', []],
  ['items.sku', ['x', 'y']],
  ['items.tags', [['p', 'q'], []]],
  ['items.0.sku', ['x']],
  [['items', 0, 'tags', 1], ['q']],
  ['items.9', []],
  ['byId.0', ['zero']],
  ['__proto__.own', [true]],
  ['a.__proto__', []],
  ['constructor', []],
  ['items.length', []],
  ['text.length', []],
  ['price.rawJSON', []],
  [[], [data]],
])('%j finds what is there, and nothing inherited', (path, expected) => {
  expect(valuesAt(data, pathSchema.parse(path))).toEqual(expected);
});

test('no data has no values', () => {
  expect(valuesAt(undefined, [])).toEqual([]);
});

test.each([
  ['', /single dots/],
  ['a..b', /single dots/],
  ['$.a', /JSONPath/],
  ['items[0].sku', /JSONPath/],
  ['items.*.sku', /JSONPath/],
  [`${'a.'.repeat(64)}a`, /64 keys/],
  [5, /list of keys/],
  [['a', null], /list of keys/],
])('%j is refused', (path, message) => {
  expect(check(pathSchema, path).error?.issues[0]?.message).toMatch(message);
});
