import { LRUCache } from 'lru-cache';
import { RE2JS, RE2JSException } from 're2js';
import { BadValue } from '../contract/errors.ts';
import { MeteredRegex } from './metered-regex.ts';
import { withoutAccents } from './text.ts';
import type { Reader } from './values.ts';

const MAX_LENGTH = 1024;

/** Matching takes the text's length times, at worst, this many steps. */
const MAX_PROGRAM_SIZE = 2000;

const BACKTRACKING = /\(\?<?[=!]|\\[1-9]|\\k</;

/** Few, because each keeps the states of its automaton. */
const compiled = new LRUCache<string, MeteredRegex>({
  max: 32,
  memoMethod: (pattern) => {
    const regex = RE2JS.compile(pattern);
    if (regex.programSize() > MAX_PROGRAM_SIZE) throw new BadValue('is too complex: lower its repeat counts');
    return new MeteredRegex(regex);
  },
});

/** A test for a match anywhere in a text, in linear time. Throws BadValue. */
export function regexTest(pattern: string, reader: Reader, normalize = false): (text: string) => boolean {
  if (pattern.length > MAX_LENGTH) throw new BadValue(`must be at most ${MAX_LENGTH} characters`);
  try {
    const regex = compiled.memo(normalize ? `(?i)${withoutAccents(pattern, reader.budget)}` : pattern);
    const matches = regex.testWithin(reader.budget);
    return (text) => matches(normalize ? reader.plain(text) : text);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    throw new BadValue(
      BACKTRACKING.test(pattern)
        ? 'must be a regular expression without lookaround or backreferences, which need backtracking'
        : `is not a valid regular expression: ${error.message.replace('error parsing regexp: ', '')}`,
    );
  }
}
