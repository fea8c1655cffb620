/** Says in words why data does not meet a condition. */
import type { Json } from '../data/json.ts';
import { looksLikeCredential, MASK } from '../data/mask.ts';
import { resultsOf } from './evaluate.ts';
import type { Condition } from './operators.ts';
import type { CriterionResult } from './schema.ts';

const SHOWN_CRITERIA = 4;
const SHOWN_VALUES = 3;
const SHOWN_LENGTH = 80;

/** The criteria that keep a part from being as `wanted`, which is none if it is so. */
function culprits(
  part: Condition,
  at: readonly (string | number)[],
  wanted: boolean,
  results: ReadonlyMap<string, CriterionResult>,
): CriterionResult[] {
  if ('not' in part) return culprits(part.not, [...at, 'not'], !wanted, results);
  if ('all' in part || 'any' in part) {
    const [word, parts] = 'all' in part ? (['all', part.all] as const) : (['any', part.any] as const);
    const found = parts.map((each, index) => culprits(each, [...at, word, index], wanted, results));
    const oneIsEnough = (word === 'any') === wanted;
    return oneIsEnough && found.some(({ length }) => !length) ? [] : found.flat();
  }
  const result = results.get(at.join('.'));
  return result && result.passed !== wanted ? [result] : [];
}

function cut(text: string): string {
  return text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH).toWellFormed()}…` : text;
}

function nameOf({ path }: CriterionResult): string {
  return [path].flat().join('.') || 'the body';
}

function demandOf(result: CriterionResult, hidden = false): string {
  const { operator, value, passed } = result;
  const operand = value === undefined ? '' : ` ${hidden ? MASK : cut(JSON.stringify(value))}`;
  const criterion = `${cut(nameOf(result))} ${operator}${operand}`;
  return passed ? `not (${criterion})` : criterion;
}

function findingOf({ found }: CriterionResult): string {
  const shown = found.slice(0, SHOWN_VALUES).map((value) => cut(JSON.stringify(value)));
  return [...shown, ...(found.length > SHOWN_VALUES ? ['…'] : [])].join(', ') || 'nothing';
}

/** `logged` has no value from the data, and no operand that looks like a credential. */
export function blame(condition: Condition, data: Json | undefined): { detail: string; logged: string } {
  const results = new Map(resultsOf(condition, data).map((result) => [result.at, result]));
  const failed = culprits(condition, [], true, results);
  const sentence = (words: (result: CriterionResult) => string): string => {
    if (!failed.length) return 'The event does not meet the conditions';
    const more = failed.length > SHOWN_CRITERIA ? [`and ${failed.length - SHOWN_CRITERIA} more`] : [];
    return `Needs ${[...failed.slice(0, SHOWN_CRITERIA).map(words), ...more].join('; ')}`;
  };
  return {
    detail: sentence((result) => `${demandOf(result)}, but found ${findingOf(result)}`),
    logged: sentence((result) => demandOf(result, looksLikeCredential(nameOf(result)))),
  };
}
