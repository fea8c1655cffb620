/** Whether a criterion's operator, type and value fit together. */
import { BadValue, faultAt, type FieldError } from '../contract/errors.ts';
import { type Json, scalarText } from '../data/json.ts';
import { isLocalTime, parseTime } from '../time/time.ts';
import { comparerTo } from './criterion.ts';
import { type Criterion, OPERATORS, typeOfCriterion, typeOfValue, type ValueType } from './operators.ts';
import { regexTest } from './regex.ts';
import { Reader } from './values.ts';

const WORDS: Record<ValueType, string> = {
  STRING: 'text',
  NUMBER: 'a number',
  DATE: 'a time as text, such as 2027-01-31T09:00:00Z',
  BOOLEAN: 'true or false',
  ARRAY: 'a list',
  OBJECT: 'an object',
};

export function criterionFaults(criterion: Criterion): FieldError[] {
  const { operator } = criterion;
  const types: readonly ValueType[] = OPERATORS[operator].types;
  const type = typeOfCriterion(criterion);
  if (type && !types.includes(type)) {
    const origin = criterion.type ? type : `${type}, the type of value`;
    return [{ path: 'operator', message: `is for ${types.join(' or ')}, and does not fit ${origin}` }];
  }
  return [
    ...faultAt('value', () => checkOperand(criterion, type)),
    ...faultAt('defaultValue', () => checkDefault(criterion, type)),
  ];
}

function checkOperand({ operator, value, normalize }: Criterion, type: ValueType | undefined): void {
  const { operand, types } = OPERATORS[operator];
  if (operand === 'none') {
    // Ignoring it would turn `EXISTS` with `value: false` into its opposite.
    if (value !== undefined && value !== null) throw new BadValue(`is not taken by ${operator}`);
    return;
  }
  if (value === undefined) throw new BadValue(`is required by ${operator}`);
  switch (operand) {
    case 'one':
      if (value !== null || types.length === 1) checkValue(value, type);
      return;
    case 'list':
    case 'elements':
      if (!Array.isArray(value) || !value.length) throw new BadValue('must be a list of at least one value');
      if (operand === 'list') checkElements(value, type, true);
      return;
    case 'range':
      if (!Array.isArray(value) || value.length !== 2)
        throw new BadValue('must be a list of two: [low, high]');
      checkElements(value, type, false);
      if (comparerTo(value[1] ?? null, type, new Reader())(value[0] ?? null) > 0)
        throw new BadValue('must have its lower end first');
      return;
    case 'regex':
      if (typeof value !== 'string') throw new BadValue('must be a regular expression as text');
      regexTest(value, new Reader(), normalize);
      return;
    case 'size':
      if (typeOfValue(value) !== 'NUMBER' || !/^\d+(\.0+)?$/.test(scalarText(value) ?? '')) {
        throw new BadValue('must be a whole number, 0 or more');
      }
      return;
    case 'key':
      return checkValue(value, 'STRING');
    case 'element':
      return;
  }
}

function checkDefault({ operator, defaultValue }: Criterion, type: ValueType | undefined): void {
  if (defaultValue === undefined || defaultValue === null) return;
  if (operator.endsWith('EXISTS')) throw new BadValue(`would always exist, so cannot go with ${operator}`);
  checkValue(defaultValue, type);
}

function checkElements(values: Json[], type: ValueType | undefined, takesNull: boolean): void {
  for (const [index, value] of values.entries()) {
    const [fault] = value === null && takesNull ? [] : faultAt('', () => checkValue(value, type));
    if (fault) throw new BadValue(`has an element, at index ${index}, that ${fault.message}`);
  }
}

function checkValue(value: Json, type: ValueType | undefined): void {
  if (type === 'DATE' && typeof value === 'string') checkTime(value);
  else if (type && (type === 'DATE' || new Reader().identity(value, type) === undefined)) {
    throw new BadValue(`must be ${WORDS[type]}`);
  }
}

/** A date alone is midnight UTC, as it is in the data. A time of day must say its offset. */
function checkTime(text: string): void {
  parseTime(text, 'UTC');
  // In the data, and so in the comparison, digits alone count from the epoch.
  if (/^\s*\d+\s*$/.test(text))
    throw new BadValue('is a bare number: write the date with hyphens, as 2027-01-31');
  if (isLocalTime(text)) throw new BadValue('has no offset: end it with Z or an offset such as +02:00');
}
