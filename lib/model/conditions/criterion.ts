/** Judges one criterion that the schema has accepted. */
import { isJsonObject, type Json, scalarText } from '../data/json.ts';
import { valuesAt } from '../data/path.ts';
import { compareDecimals } from './decimal.ts';
import { type Criterion, type Operator, typeOfCriterion, typeOfValue, type ValueType } from './operators.ts';
import { regexTest } from './regex.ts';
import { asBoolean, asNumber, asText, asTime, identityOf } from './values.ts';

type Test = (found: Json) => boolean;

/** What the criterion looks at: the values at its path, with the default for null and for none. */
export function valuesFor({ path, defaultValue }: Criterion, data: Json | undefined): Json[] {
  const values = valuesAt(data, path);
  if (defaultValue === undefined) return values;
  return values.length ? values.map((value) => value ?? defaultValue) : [defaultValue];
}

export function holds(criterion: Criterion, values: Json[]): boolean {
  const { operator, normalize } = criterion;
  if (operator === 'EXISTS') return values.length > 0;
  if (operator === 'NOT-EXISTS') return values.length === 0;
  if (operator === 'NOT-EMPTY') return values.some((value) => !isEmpty(value, normalize));
  if (operator === 'IS-EMPTY') return !values.length || values.some((value) => isEmpty(value, normalize));

  const candidates = looksAtArrays(criterion) ? values : values.flat();
  const test = testFor(operator.replace('NOT-', '') as Comparison, criterion);
  if (!operator.startsWith('NOT-')) return candidates.some(test);
  return !candidates.length || !candidates.every(test);
}

function isEmpty(value: Json, normalize = false): boolean {
  if (Array.isArray(value) || isJsonObject(value)) return Object.keys(value).length === 0;
  return !asText(value, normalize);
}

function looksAtArrays(criterion: Criterion): boolean {
  const type = typeOfCriterion(criterion);
  return type ? type === 'ARRAY' : listOf(criterion.value).some(Array.isArray);
}

function listOf(value: Json | undefined): Json[] {
  return Array.isArray(value) ? value : [];
}

type Comparison = Exclude<Operator, `NOT-${string}` | 'EXISTS' | 'IS-EMPTY'>;

function testFor(operator: Comparison, criterion: Criterion): Test {
  const { value = null, normalize } = criterion;
  const type = typeOfCriterion(criterion);
  const text = (test: (found: string, wanted: string) => boolean): Test => {
    const wanted = asText(value, normalize) ?? '';
    return (found) => scalarText(found) !== undefined && test(asText(found, normalize) ?? '', wanted);
  };
  const array =
    (test: (found: Json[]) => boolean): Test =>
    (found) =>
      Array.isArray(found) && test(found);
  const sized = (test: (size: number, wanted: number) => boolean): Test => {
    const wanted = Number(scalarText(value));
    return array((found) => test(found.length, wanted));
  };
  const ordered = (test: (order: number) => boolean): Test => {
    const compare = comparerTo(value, type);
    return (found) => test(compare(found));
  };

  switch (operator) {
    case 'EQUALS':
      return oneOf([value], type, normalize);
    case 'IN':
      return oneOf(listOf(value), type, normalize);
    case 'CONTAINS':
      return text((found, wanted) => found.includes(wanted));
    case 'STARTS-WITH':
      return text((found, wanted) => found.startsWith(wanted));
    case 'ENDS-WITH':
      return text((found, wanted) => found.endsWith(wanted));
    case 'MATCHES-REGEX': {
      const matches = regexTest(scalarText(value) ?? '', normalize);
      return (found) => scalarText(found) !== undefined && matches(scalarText(found) ?? '');
    }
    case 'GREATER':
    case 'AFTER':
      return ordered((order) => order > 0);
    case 'GREATER-OR-EQUALS':
    case 'AFTER-OR-EQUALS':
      return ordered((order) => order >= 0);
    case 'LESS':
    case 'BEFORE':
      return ordered((order) => order < 0);
    case 'LESS-OR-EQUALS':
    case 'BEFORE-OR-EQUALS':
      return ordered((order) => order <= 0);
    case 'BETWEEN': {
      const [low = null, high = null] = listOf(value);
      const [toLow, toHigh] = [comparerTo(low, type), comparerTo(high, type)];
      return (found) => toLow(found) >= 0 && toHigh(found) <= 0;
    }
    case 'IS-TRUE':
      return (found) => asBoolean(found) === true;
    case 'IS-FALSE':
      return (found) => asBoolean(found) === false;
    case 'HAS':
    case 'INCLUDES-ANY': {
      const wanted = oneOf(operator === 'HAS' ? [value] : listOf(value), undefined, normalize);
      return array((found) => found.some(wanted));
    }
    case 'INCLUDES-ALL': {
      const wanted = identitiesByType(listOf(value), undefined, normalize);
      return array((found) =>
        wanted.every(([as, ids]) =>
          ids.isSubsetOf(new Set(found.map((one) => identityOf(one, as, normalize)))),
        ),
      );
    }
    case 'SIZE-EQUALS':
      return sized((size, wanted) => size === wanted);
    case 'SIZE-GREATER':
      return sized((size, wanted) => size > wanted);
    case 'SIZE-LESS':
      return sized((size, wanted) => size < wanted);
    case 'HAS-KEY': {
      const isKey = oneOf([value], 'STRING', normalize);
      return (found) => isJsonObject(found) && Object.keys(found).some(isKey);
    }
  }
}

/** Gives more than 0 for what lies above `bound`, and NaN, which fails every test, for another type. */
export function comparerTo(bound: Json, type: ValueType | undefined): (found: Json) => number {
  if (type === 'DATE') {
    const time = asTime(bound) ?? NaN;
    return (found) => (asTime(found) ?? NaN) - time;
  }
  const limit = asNumber(bound);
  return (found) => {
    const number = asNumber(found);
    return number && limit ? compareDecimals(number, limit) : NaN;
  };
}

function oneOf(wanted: Json[], type: ValueType | undefined, normalize = false): Test {
  const groups = identitiesByType(wanted, type, normalize);
  return (found) => groups.some(([as, ids]) => ids.has(identityOf(found, as, normalize)));
}

/** Without a type, each value is compared as its own. Null equals only null. */
function identitiesByType(
  values: Json[],
  type: ValueType | undefined,
  normalize = false,
): [ValueType | undefined, Set<string | undefined>][] {
  const groups = Map.groupBy(values, (value) => (value === null ? undefined : (type ?? typeOfValue(value))));
  return [...groups].map(([as, group]) => [as, new Set(group.map((one) => identityOf(one, as, normalize)))]);
}
