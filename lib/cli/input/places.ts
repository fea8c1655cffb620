/** Finds the line of a field, for a message about it. */
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import type { Entry } from './entry.ts';
import type { Text } from './text.ts';

/** Finding lines takes about a hundred times the text's size in memory. */
const LONGEST_SEARCHED = 4 * 1024 * 1024;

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

export function placesUnder(name: string, root: unknown, lines: LineCounter): Entry['place'] {
  return (path = []) => `${name}:${lines.linePos(offsetOf(root, path) ?? 0).line}`;
}

/** JSON is also YAML, whose parser knows the lines. It runs only once a place is asked for. */
export function placesIn({ name, text }: Text): Entry['place'] {
  if (text.length > LONGEST_SEARCHED)
    return ([index = ''] = []) => (/^\d+$/.test(index) ? `${name}, item ${Number(index) + 1}` : name);
  let place: Entry['place'] | undefined;
  const parse = (): Entry['place'] => {
    const lineCounter = new LineCounter();
    const { contents } = parseDocument(text, { lineCounter, uniqueKeys: false, prettyErrors: false });
    return placesUnder(name, contents, lineCounter);
  };
  return (path) => (place ??= parse())(path);
}
