/** The two things done to text that can take quadratic time, with their work counted. */
import { type Budget, COST } from './budget.ts';

/** V8 searches in linear time for a text up to this long. */
const LINEAR_SEARCH_LENGTH = 250;

/** No language stacks this many. */
const RUN_OF_MARKS = /\p{M}{32,}/gu;

export function withoutAccents(text: string, budget: Budget): string {
  budget.spend(COST.value + text.length * COST.normalizedCharacter);
  for (const [run] of text.matchAll(RUN_OF_MARKS)) budget.spend(run.length ** 2 * COST.pairOfMarks);
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC');
}

/** `text.indexOf(wanted, from)`. A long `wanted` is searched for by its end, and then compared whole. */
export function indexIn(text: string, wanted: string, budget: Budget, from = 0): number {
  const end = wanted.slice(-LINEAR_SEARCH_LENGTH);
  const before = wanted.length - end.length;
  for (let next = from; ;) {
    const found = text.indexOf(end, next + before);
    const searched = (found < 0 ? text.length : found + wanted.length) - next;
    budget.spend(searched * COST.searchedCharacter);
    if (found < 0) return -1;
    budget.spend(before * COST.character);
    if (text.startsWith(wanted, found - before)) return found - before;
    next = found - before + 1;
  }
}
