/** EventBridge's patterns. */
import { BlockList, isIP } from 'node:net';
import { isJsonObject, type Json, type JsonObject } from '../template/resources.ts';

type Test = (value: Json) => boolean;

const COMPARISONS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '=': (a, b) => a === b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function listOf(value: Json | undefined): Json[] {
  return value === undefined ? [] : (([value] as unknown[]).flat(Infinity) as Json[]);
}

/** The operand may be `{"equals-ignore-case": …}`. */
function textTest(operand: Json, holds: (text: string, part: string) => boolean): Test {
  const ignoresCase = isJsonObject(operand);
  const fold = (text: string): string => (ignoresCase ? text.toLowerCase() : text);
  const parts = listOf(ignoresCase ? operand['equals-ignore-case'] : operand) as string[];
  return (value) => typeof value === 'string' && parts.some((part) => holds(fold(value), fold(part)));
}

/** `*` is any text, and a backslash makes the next character plain. */
function fitsWildcard(text: string, wildcard: string): boolean {
  const source = wildcard.replace(/\\(.)|(\*)|./gsu, (plain, escaped?: string, star?: string) =>
    star ? '.*' : `\\u{${(escaped ?? plain).codePointAt(0)?.toString(16)}}`,
  );
  return new RegExp(`^${source}$`, 'su').test(text);
}

function isInRange(address: string, cidr: string): boolean {
  const [network = '', length] = cidr.split('/');
  const family = isIP(network) === 6 ? 'ipv6' : 'ipv4';
  const range = new BlockList();
  range.addSubnet(network, Number(length), family);
  return isIP(address) === isIP(network) && range.check(address, family);
}

function testOf(matcher: Json): Test {
  if (!isJsonObject(matcher)) return (value) => value === matcher;
  const [[name, operand] = ['', null]] = Object.entries(matcher);
  switch (name) {
    case 'prefix':
      return textTest(operand, (text, part) => text.startsWith(part));
    case 'suffix':
      return textTest(operand, (text, part) => text.endsWith(part));
    case 'equals-ignore-case':
      return textTest(matcher, (text, part) => text === part);
    case 'wildcard':
      return textTest(operand, fitsWildcard);
    case 'cidr':
      return textTest(operand, isInRange);
    case 'anything-but': {
      const tests = listOf(operand).map(testOf);
      return (value) => !tests.some((test) => test(value));
    }
    case 'numeric': {
      const terms = listOf(operand);
      return (value) =>
        typeof value === 'number' &&
        terms.every(
          (sign, index) =>
            index % 2 === 1 || COMPARISONS[sign as string]?.(value, terms[index + 1] as number),
        );
    }
    default:
      throw new Error(`the matcher ${name}`);
  }
}

/** Only a field with a plain value exists, as far as a pattern goes. */
function leafTest(matcher: Json): (values: Json[]) => boolean {
  if (isJsonObject(matcher) && 'exists' in matcher) return (values) => values.length > 0 === matcher.exists;
  const test = testOf(matcher);
  return (values) => values.some(test);
}

function fieldTest(name: string, pattern: Json): (object: JsonObject) => boolean {
  if (name === '$or') {
    const alternatives = listOf(pattern).map((each) => compilePattern(each as JsonObject));
    return (object) => alternatives.some((test) => test(object));
  }
  const valuesIn = (object: JsonObject): Json[] => (Object.hasOwn(object, name) ? listOf(object[name]) : []);
  if (isJsonObject(pattern)) {
    const test = compilePattern(pattern);
    return (object) => {
      const children = valuesIn(object).filter(isJsonObject);
      return children.length ? children.some(test) : test({});
    };
  }
  const tests = listOf(pattern).map(leafTest);
  return (object) => tests.some((test) => test(valuesIn(object).filter((value) => !isJsonObject(value))));
}

/** To EventBridge a name with dots is the same as nested names. */
export function nested(value: Json): Json {
  if (Array.isArray(value)) return (value as readonly Json[]).map(nested);
  if (!isJsonObject(value)) return value;
  const result = new Map<string, Json>();
  for (const [name, inner] of Object.entries(value)) {
    const [head = '', rest] = name.split(/\.(.*)/s);
    const [before, part] = [result.get(head), rest === undefined ? inner : { [rest]: inner }];
    result.set(head, isJsonObject(before) && isJsonObject(part) ? { ...before, ...part } : part);
  }
  return Object.fromEntries([...result].map(([name, inner]) => [name, nested(inner)]));
}

/** Both the pattern and the events must be `nested`. Throws for a matcher that it does not know. */
export function compilePattern(pattern: JsonObject): (event: JsonObject) => boolean {
  const tests = Object.entries(pattern).map(([name, inner]) => fieldTest(name, inner));
  return (event) => tests.every((test) => test(event));
}
