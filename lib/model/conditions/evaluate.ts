import type { Json } from '../data/json.ts';
import { holds, valuesFor } from './criterion.ts';
import { type Condition, criteriaOf, typeOfCriterion } from './operators.ts';
import type { CriterionResult } from './schema.ts';

/** These keep an explanation within a reply, however many criteria look at a large body. */
const MAX_SHOWN_VALUES = 10;
const MAX_SHOWN_LENGTH = 256;

export function passes(condition: Condition, data: Json | undefined): boolean {
  if ('all' in condition) return condition.all.every((part) => passes(part, data));
  if ('any' in condition) return condition.any.some((part) => passes(part, data));
  if ('not' in condition) return !passes(condition.not, data);
  return holds(condition, valuesFor(condition, data));
}

/** The verdict, and a result for every criterion, including those that it did not depend on. */
export function explain(
  condition: Condition,
  data: Json | undefined,
): { passed: boolean; results: CriterionResult[] } {
  const results = criteriaOf(condition).map(([at, criterion]) => {
    const values = valuesFor(criterion, data);
    return {
      at,
      ...criterion,
      type: typeOfCriterion(criterion) ?? null,
      found: values.slice(0, MAX_SHOWN_VALUES).map(shortened),
      passed: holds(criterion, values),
    };
  });
  return { passed: passes(condition, data), results };
}

function shortened(value: Json): Json {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH).toWellFormed()}…` : value;
}
