import { createHash } from 'node:crypto';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../lib/model/conditions/budget.ts';
import { explain, passes } from '../../lib/model/conditions/evaluate.ts';
import type { Condition, Criterion } from '../../lib/model/conditions/operators.ts';
import { regexTest } from '../../lib/model/conditions/regex.ts';
import { Reader } from '../../lib/model/conditions/values.ts';
import { BadValue } from '../../lib/model/contract/errors.ts';
import type { Json } from '../../lib/model/data/json.ts';

const listOf = <T>(length: number, item: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => item(index));

/** `a` and `b` in no order, so that an automaton keeps meeting new states. */
const NOISE = [...createHash('shake256', { outputLength: 400_000 }).digest()]
  .map((byte) => 'ab'[byte % 2])
  .join('');
const LETTER = 'Dear Zoë, the order of 12 March was paid. '.repeat(48_000) + 'Write to zoe@example.com';

const matches = (value: string): Criterion => ({ path: 'x', operator: 'MATCHES-REGEX', value });
const contains = (value: string, normalize = false): Criterion => ({
  path: 'x',
  operator: 'CONTAINS',
  value,
  normalize,
});
const COSTLY = matches('a.{900}[cd]\\b');

type Case = [title: string, condition: Condition, found: Json];

describe('the budget of a condition', () => {
  test.each<Case>([
    ['an ordinary pattern on 2 MB', matches('[\\w.+-]+@[\\w-]+\\.com\\b'), LETTER],
    ['a large pattern that the text keeps in few states', COSTLY, `${'a'.repeat(400_000)}c`],
    ['a costly pattern on a short text', COSTLY, `a${NOISE.slice(0, 900)}c`],
    [
      'many normalized criteria on one large text',
      { any: [...listOf(199, (n) => contains(`word ${n}`, true)), contains('ZOE@', true)] },
      LETTER,
    ],
    [
      'a path through 100,000 elements',
      { path: 'x.sku', operator: 'EQUALS', value: 99_999 },
      listOf(100_000, (sku) => ({ sku })),
    ],
  ])('covers %s', (_, condition, x) => {
    expect(passes(condition, { x })).toBe(true);
  });

  test.each<Case>([
    ['a pattern with many matches under way', COSTLY, NOISE],
    ['such a pattern on many short texts', matches('a.{100}[cd]\\b'), NOISE.match(/.{150}/g)],
    ['many patterns that each read 2 MB', { any: listOf(200, (n) => matches(`\\d{${n + 3}}`)) }, LETTER],
    [
      'many normalized criteria on many texts',
      { any: listOf(200, (n) => contains(`word ${n}`, true)) },
      LETTER.match(/.{100}/g),
    ],
    ['a long run of accents', contains('z', true), `a${'\u0301\u0316'.repeat(200_000)}`],
    ['a long text that nearly matches everywhere', contains(`ab${'a'.repeat(50_000)}`), 'a'.repeat(2e6)],
    [
      'many paths through a long list',
      { any: listOf(200, (n): Criterion => ({ path: `x.key${n}`, operator: 'EXISTS' })) },
      listOf(600_000, () => ({})),
    ],
    [
      'a long list of what is no time',
      { path: 'x', operator: 'AFTER', value: '2027-01-01' },
      NOISE.split(''),
    ],
  ])('runs out on %s', (_, condition, x) => {
    expect(() => passes(condition, { x })).toThrow(BadValue);
  });

  test('names the criterion at which it ran out, also in an explanation', () => {
    const condition: Condition = { all: [{ path: 'x', operator: 'EXISTS' }, { not: COSTLY }] };
    const data = { x: NOISE };
    const message = /ran out at conditionFilter\.all\.1\.not \(MATCHES-REGEX on "x"\)/;

    expect(() => passes(condition, data)).toThrow(message);
    expect(explain(condition, data)).toMatchObject({
      passed: false,
      failure: expect.stringMatching(message),
      results: [{ at: 'all.0', passed: true }],
    });
  });

  test('is not spent on criteria that the verdict does not depend on', () => {
    expect(passes({ any: [contains('ab'), COSTLY] }, { x: NOISE })).toBe(true);
  });

  test('is charged the same whatever was matched before', () => {
    const used = listOf(2, () => {
      const budget = new Budget();
      regexTest('a.{12}[cd]\\b', new Reader(budget))(NOISE.slice(0, 5000));
      return budget.used;
    });

    expect(used[0]).toBeGreaterThan(0.01);
    expect(used[1]).toBe(used[0]);
  });

  test('is spent once when every fork asks the same of one event', () => {
    let reads = 0;
    const data = {
      get x(): string {
        reads++;
        return LETTER;
      },
    };

    const verdicts = [...listOf(3, () => matches('\\d{3}')), matches('\\d{2}')].map((each) =>
      passes(each, data),
    );

    expect(verdicts).toEqual([false, false, false, true]);
    expect(reads).toBe(2);
  });

  test('leaves a search for a long text exact', async () => {
    const runs = fc.array(fc.constantFrom('a'.repeat(130), 'a', 'b'), { minLength: 1, maxLength: 8 });
    const property = fc.property(runs, runs, runs, (first, second, third) => {
      const [x, wanted] = [[...first, ...second].join(''), third.join('')];
      expect(passes(contains(wanted), { x })).toBe(x.includes(wanted));
    });
    await fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
