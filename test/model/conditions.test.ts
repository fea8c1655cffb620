import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { explain, passes } from '../../lib/model/conditions/evaluate.ts';
import { OPERATORS } from '../../lib/model/conditions/operators.ts';
import { conditionNode, conditionSchema, criterionResultSchema } from '../../lib/model/conditions/schema.ts';
import { check, fieldErrors, validate } from '../../lib/model/contract/fields.ts';
import { jsonSchemasOf } from '../../lib/model/contract/json-schema.ts';
import { type Json, parseJson } from '../../lib/model/data/json.ts';

const digits = (text: string): Json => JSON.rawJSON(text);

/** Whether the criterion holds where its path has `found`. */
function judge(criterion: object, found: Json | undefined): boolean {
  const condition = validate(conditionSchema, { path: 'x', ...criterion });
  return passes(condition, found === undefined ? {} : { x: found });
}

type Case = [
  criterion: { operator: string; [field: string]: Json },
  passing: (Json | undefined)[],
  failing: (Json | undefined)[],
];

const NOON = '2027-01-31T12:00:00Z';
const EARLIER = '2027-01-31T12:59:59+01:00';
const LATER = '2027-01-31T12:00:00.001Z';

const CASES: Case[] = [
  [{ operator: 'EQUALS', value: 'a' }, ['a', ['b', 'a']], ['A', ' a', null, undefined, [], { a: 1 }]],
  [{ operator: 'EQUALS', value: 1.1 }, [1.1, digits('1.10'), digits('11e-1'), '1.1'], [1, 'x', true]],
  [{ operator: 'EQUALS', value: 0 }, [0, digits('-0.0')], ['', null, false, [], undefined]],
  [
    { operator: 'EQUALS', value: digits('1152921506151679042') },
    [digits('1152921506151679042')],
    [digits('1152921506151679043')],
  ],
  [{ operator: 'EQUALS', value: '1.10' }, [digits('1.10')], [1.1]],
  [{ operator: 'EQUALS', value: false }, [false, 'false'], [0, '', null, undefined]],
  [{ operator: 'EQUALS', value: null }, [null], ['null', 0, undefined]],
  [{ operator: 'EQUALS', value: [1, 'a'] }, [[digits('1.0'), 'a']], [['a', 1], ['1', 'a'], 1]],
  [{ operator: 'EQUALS', value: { a: 1, b: [null] } }, [{ b: [null], a: 1 }], [{ a: 1 }, {}]],
  [
    { operator: 'EQUALS', type: 'DATE', value: NOON },
    ['2027-01-31 13:00+01', 1801396800, 1801396800000],
    [LATER],
  ],
  [
    { operator: 'EQUALS', value: 'Crème Straße', normalize: true },
    [' CREME STRASSE\n', 'cre\u0300me straße'],
    ['cremestrasse'],
  ],
  [{ operator: 'EQUALS', value: 'eu', defaultValue: 'eu' }, [undefined, null, 'eu'], ['', 'us']],
  [{ operator: 'NOT-EQUALS', value: 'a' }, ['b', null, undefined, [], ['a', 'b']], ['a', ['a']]],
  [{ operator: 'IN', value: ['a', 2, null] }, ['a', digits('2.0'), null, ['z', 'a']], ['b', undefined, {}]],
  [{ operator: 'IN', value: [[1], [2]] }, [[2]], [2, [1, 2]]],
  [
    { operator: 'IN', type: 'NUMBER', value: ['1152921506151679042'] },
    [digits('1152921506151679042')],
    [1152921506151679000],
  ],
  [{ operator: 'NOT-IN', value: ['a', 'b'] }, ['c', undefined], ['b']],
  [{ operator: 'EXISTS' }, [0, '', null, []], [undefined]],
  [{ operator: 'NOT-EXISTS' }, [undefined], [false, null]],
  [{ operator: 'IS-EMPTY' }, ['', [], {}, null, undefined], [' ', 0, false, [''], digits('0.0')]],
  [{ operator: 'IS-EMPTY', normalize: true }, [' \n'], ['a']],
  [{ operator: 'NOT-EMPTY' }, ['a', 0, [null], { a: 1 }], ['', [], {}, null, undefined]],
  [{ operator: 'CONTAINS', value: '23' }, ['1234', 1234, ['x', '23']], ['32', { 23: 23 }, null, undefined]],
  [{ operator: 'CONTAINS', value: 'É', normalize: true }, ['cafe'], ['thai']],
  [{ operator: 'NOT-CONTAINS', value: 'b' }, ['ac', undefined], ['abc']],
  [{ operator: 'STARTS-WITH', value: 'ab' }, ['abc'], ['cab']],
  [{ operator: 'NOT-STARTS-WITH', value: 'ab' }, ['cab'], ['abc']],
  [{ operator: 'ENDS-WITH', value: 'ab' }, ['cab'], ['abc']],
  [{ operator: 'NOT-ENDS-WITH', value: 'ab' }, ['abc'], ['cab']],
  [{ operator: 'MATCHES-REGEX', value: 'v\\d+$' }, ['tag v12'], ['V12', 'v1x', null, undefined]],
  [{ operator: 'MATCHES-REGEX', value: '^é\\D$', normalize: true }, [' EX '], ['e1']],
  [{ operator: 'NOT-MATCHES-REGEX', value: '^a' }, ['ba', undefined], ['ab']],
  [
    { operator: 'GREATER', value: 9 },
    [10, '10', digits('9.0000000000000000001'), digits('1e400')],
    [9, -10, 'x', true, undefined],
  ],
  [{ operator: 'GREATER-OR-EQUALS', value: -1 }, [-1, -0.5, 0], [-1.5, null]],
  [{ operator: 'LESS', value: 1 }, [0.09, digits('1e-400')], [1, '', null, undefined]],
  [{ operator: 'LESS-OR-EQUALS', value: 1 }, [digits('1.0')], [1.01]],
  [{ operator: 'BETWEEN', value: [1, 10] }, [1, 2, 10], [0, 11, [0, 11]]],
  [{ operator: 'BETWEEN', value: ['2027-01-31', NOON] }, ['2027-01-31', EARLIER, NOON], [LATER, 'soon']],
  [
    { operator: 'AFTER', value: NOON },
    [LATER, 'Mon, 01 Feb 2027 00:00:00 +0000'],
    [NOON, 'soon', true, undefined],
  ],
  [{ operator: 'AFTER-OR-EQUALS', value: NOON }, [NOON, '2027-01-31 12:00'], [EARLIER]],
  [{ operator: 'BEFORE', value: NOON }, [EARLIER, 1801396799], [NOON, '', null]],
  [{ operator: 'BEFORE-OR-EQUALS', value: NOON }, [NOON], [LATER]],
  [{ operator: 'IS-TRUE' }, [true, 'True'], [false, 1, 'yes', undefined]],
  [{ operator: 'IS-FALSE' }, [false, 'false'], [true, 0, null, undefined]],
  [{ operator: 'HAS', value: 'a' }, [['b', 'a']], [['ab'], 'a', [], undefined]],
  [{ operator: 'HAS', value: { id: 1 } }, [[{ id: 1 }]], [[{ id: 2 }]]],
  [{ operator: 'INCLUDES-ANY', value: ['a', 1] }, [[1], ['a', 'z']], [['z'], []]],
  [{ operator: 'INCLUDES-ALL', value: ['A', 1], normalize: true }, [[1, 'z', 'a']], [['a', 'a'], [1]]],
  [{ operator: 'SIZE-EQUALS', value: 0 }, [[]], [[1], '', {}, undefined]],
  [{ operator: 'SIZE-GREATER', value: 1 }, [[1, 2]], [[1], 'abc']],
  [{ operator: 'SIZE-LESS', value: digits('2.0') }, [[1]], [[1, 2], undefined]],
  [{ operator: 'HAS-KEY', value: 'constructor' }, [{ constructor: null }], [{}, 'constructor', undefined]],
];

describe('a criterion', () => {
  test.each(CASES)('%j', (criterion, passing, failing) => {
    expect(passing.filter((found) => !judge(criterion, found))).toEqual([]);
    expect(failing.filter((found) => judge(criterion, found))).toEqual([]);
  });

  test('every operator has a case above', () => {
    expect(new Set(CASES.map(([{ operator }]) => operator))).toEqual(new Set(Object.keys(OPERATORS)));
  });

  test('takes its operator and type in any letter case', () => {
    expect(judge({ operator: 'greater_or_equals', type: 'number', value: 1 }, 1)).toBe(true);
  });

  test('orders numbers as exact arithmetic does', async () => {
    const number = fc.tuple(fc.bigInt(-(10n ** 25n), 10n ** 25n), fc.integer({ min: -3, max: 3 }));
    const property = fc.property(number, fc.bigInt(-1n, 1n), fc.nat(3), ([a, exponent], step, zeros) => {
      const found = digits(`${a}e${exponent}`);
      const value = digits(`${(a + step) * 10n ** BigInt(zeros)}.0e${exponent - zeros}`);
      const verdicts = ['LESS', 'EQUALS', 'GREATER'].map((operator) => judge({ operator, value }, found));
      expect(verdicts).toEqual([step > 0n, step === 0n, step < 0n]);
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('gives a verdict on any data, and its explanation agrees', async () => {
    const property = fc.property(fc.constantFrom(...CASES), fc.json(), ([criterion], text) => {
      const condition = validate(conditionSchema, { path: [], ...criterion });
      const { passed, results } = explain(condition, parseJson(text));
      expect(results.map((result) => criterionResultSchema.parse(result).passed)).toEqual([passed]);
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('finishes on inputs that would take a naive comparison hours', () => {
    const many = Array.from({ length: 100_000 }, (_, index) => index);
    expect(judge({ operator: 'MATCHES-REGEX', value: '(a+)+$' }, `${'a'.repeat(100_000)}!`)).toBe(false);
    expect(judge({ operator: 'INCLUDES-ANY', value: many.slice(0, 20_000).map((n) => -1 - n) }, many)).toBe(
      false,
    );
    expect(judge({ operator: 'GREATER', value: 1 }, digits(`1${'0'.repeat(1_000_000)}1`))).toBe(true);
  });
});

describe('a combination', () => {
  const yes = { path: 'items.sku', operator: 'EQUALS', value: 'b' };
  const no = { path: 'total', operator: 'GREATER', value: 5, defaultValue: 0 };
  const data = { items: [{ sku: 'a' }, { sku: 'b' }] };

  test.each([
    [{ all: [yes, yes] }, true],
    [{ all: [yes, no] }, false],
    [{ any: [no, yes] }, true],
    [{ any: [no] }, false],
    [{ not: yes }, false],
    [{ not: { all: [yes, { any: [no, { not: yes }] }] } }, true],
  ])('%j is %s', (condition, expected) => {
    expect(passes(validate(conditionSchema, condition), data)).toBe(expected);
  });

  test('is explained criterion by criterion, even past the one that decides', () => {
    expect(explain(validate(conditionSchema, { any: [yes, { not: no }] }), data)).toEqual({
      passed: true,
      results: [
        { at: 'any.0', ...yes, type: 'STRING', found: ['a', 'b'], passed: true },
        { at: 'any.1.not', ...no, type: 'NUMBER', found: [0], passed: false },
      ],
    });
  });

  test('has its explanation cut short where the data is large', () => {
    const items = Array.from({ length: 100 }, () => ({ sku: 'x'.repeat(10_000) }));
    expect(JSON.stringify(explain(validate(conditionSchema, yes), { items })).length).toBeLessThan(4000);
  });
});

describe('the schema', () => {
  const good = { path: 'a', operator: 'EXISTS' };
  const errorsOf = (condition: unknown): unknown => fieldErrors(check(conditionSchema, condition).error!);

  test.each([
    [{ operator: 'GREATER', value: '5' }, 'operator', /for NUMBER.*STRING, the type of value/],
    [{ operator: 'CONTAINS', type: 'ARRAY', value: 'a' }, 'operator', /for STRING.*ARRAY/],
    [{ operator: 'LIKE' }, 'operator', /must be one of EQUALS/],
    [{}, 'operator', /required/],
    [{ operator: 'EQUALS' }, 'value', /required/],
    [{ operator: 'EXISTS', value: false }, 'value', /not taken/],
    [{ operator: 'EXISTS', defaultValue: 1 }, 'defaultValue', /always exist/],
    [{ operator: 'LESS', value: 1, defaultValue: 'none' }, 'defaultValue', /a number/],
    [{ operator: 'LESS', value: null }, 'value', /a number/],
    [{ operator: 'IN', value: 'a' }, 'value', /a list/],
    [{ operator: 'IN', type: 'NUMBER', value: [1, 'x'] }, 'value', /index 1.*a number/],
    [{ operator: 'BETWEEN', value: [1] }, 'value', /list of two/],
    [{ operator: 'BETWEEN', value: [2, 1] }, 'value', /lower end first/],
    [{ operator: 'AFTER', value: '2027-01-31T09:00' }, 'value', /no offset/],
    [{ operator: 'AFTER', value: 1801396800 }, 'value', /a time as text/],
    [{ operator: 'SIZE-LESS', value: 1.5 }, 'value', /whole number/],
    [{ operator: 'MATCHES-REGEX', value: '(' }, 'value', /not a valid regular expression: missing closing/],
    [{ operator: 'MATCHES-REGEX', value: '(a)\\1' }, 'value', /backtracking/],
    [{ operator: 'MATCHES-REGEX', value: 'a(?=b)' }, 'value', /backtracking/],
    [{ operator: 'MATCHES-REGEX', value: '(?<!a)b' }, 'value', /backtracking/],
    [{ operator: 'MATCHES-REGEX', value: '.{1000}'.repeat(3) }, 'value', /too complex/],
    [{ operator: 'EXISTS', normalise: true }, 'normalise', /did you mean normalize/],
    [{ not: good }, 'path', /beside not/],
  ])('refuses %j at its %s', (fields, field, message) => {
    expect(errorsOf({ all: [good, { not: { path: 'a', ...fields } }] })).toEqual([
      { path: `all.1.not.${field}`, message: expect.stringMatching(message) },
    ]);
  });

  test.each([
    [[good], '', /put a list in all or any/],
    ['a > 1', '', /must be an object/],
    [{ any: [] }, 'any', /at least one/],
    [{ all: [null] }, 'all.0', /must be an object/],
    [{ all: [good], any: [good] }, 'any', /beside all/],
    [{ all: Array.from({ length: 201 }, () => good) }, '', /at most 200/],
  ])('refuses a bad whole, case %#', (condition, path, message) => {
    expect(errorsOf(condition)).toEqual([{ path, message: expect.stringMatching(message) }]);
  });

  test('names every bad criterion at once', () => {
    expect(
      errorsOf({ any: [{ path: 1, operator: 'EXISTS' }, good, { path: 'a', operator: 'IN' }] }),
    ).toMatchObject([{ path: 'any.0.path' }, { path: 'any.2.value' }]);
  });

  test('converts to JSON Schema that refers to itself by name', () => {
    const { Condition } = jsonSchemasOf({ Condition: conditionNode }, '#/$defs/');
    expect(Condition?.properties).toMatchObject({
      operator: { enum: Object.keys(OPERATORS) },
      not: { $ref: '#/$defs/Condition' },
    });
  });
});
