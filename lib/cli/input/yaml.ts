import { isNumber } from 'lossless-json';
import { type Document, isMap, isNode, isScalar, isSeq, parseAllDocuments, parseDocument, visit } from 'yaml';
import { type Json, numberOf } from '../../client/json.ts';
import { messageOf } from '../../model/contract/errors.ts';
import { CliError } from '../exit.ts';
import type { Entry } from './entry.ts';
import { lineAt, type Text } from './text.ts';

const OPTIONS = { merge: true, stringKeys: true, prettyErrors: false, resolveKnownTags: false } as const;

/** Mistakes that are hard to see, and that the parser does not name. */
const HINTS = [
  [/(:|^\s*-)\s+\*/, 'put a value that starts with * in quotes'],
  [/^ *\t/, 'indent with spaces, not tabs'],
  [/\u00a0/, 'this line holds a no-break space'],
] as const;

/** Where the path starts, or as much of it as exists. */
function offsetOf(node: unknown, [key, ...rest]: readonly string[]): number | undefined {
  if (isMap(node)) {
    const pair = node.items.find((each) => isScalar(each.key) && each.key.value === key);
    if (pair) return (rest.length ? offsetOf(pair.value, rest) : undefined) ?? offsetOf(pair.key, []);
  }
  if (isSeq(node) && key !== undefined && node.items[Number(key)])
    return offsetOf(node.items[Number(key)], rest);
  return isNode(node) ? node.range?.[0] : undefined;
}

/** JSON is also YAML, so this finds the lines of its fields too. It parses only once one is asked for. */
export function placesIn({ name, text }: Text, parsed?: Document): Entry['place'] {
  let document = parsed;
  return (path = []) => {
    document ??= parseDocument(text, OPTIONS);
    return `${name}:${lineAt(text, offsetOf(document.contents, path) ?? 0)}`;
  };
}

export function readYaml(source: Text): Entry[] {
  const { name, text } = source;
  const refusal = (offset: number, message: string): CliError => {
    const line = lineAt(text, offset);
    const hint = HINTS.find(([mistake]) => mistake.test(text.split('\n')[line - 1] ?? ''))?.[1];
    return new CliError(`${name}:${line}: ${message}${hint ? `; ${hint}` : ''}.`);
  };
  return parseAllDocuments(text, OPTIONS).flatMap((document) => {
    const [fault] = [...document.errors, ...document.warnings];
    if (fault) throw refusal(fault.pos[0], `This is not valid YAML: ${fault.message}`);
    visit(document, {
      Alias(_key, node, ancestors) {
        const target = node.resolve(document);
        if (!target || ancestors.includes(target))
          throw refusal(node.range?.[0] ?? 0, `*${node.source} names no earlier value`);
      },
      Scalar(_key, node) {
        const { value, source: digits = '', range } = node;
        if (typeof value !== 'number') return;
        if (isNumber(digits)) node.value = numberOf(digits);
        // A postcode or a phone number would silently lose its first character.
        else if (!/^-?\.\d/.test(digits))
          throw refusal(
            range?.[0] ?? 0,
            `${digits} would be read as ${value}; write that, or put it in quotes`,
          );
      },
    });
    try {
      const value = document.toJS() as Json;
      return value === null ? [] : [{ value, place: placesIn(source, document) }];
    } catch (error) {
      throw refusal(document.range[0], messageOf(error));
    }
  });
}
