/** Event names, and the patterns that match them: a name, `prefix.*` or `*`. */
import { digest } from '../stored/ids.ts';
import { LIMITS } from './limits.ts';

export function matchesPattern(pattern: string, name: string): boolean {
  return pattern.endsWith('*') ? name.startsWith(pattern.slice(0, -1)) : pattern === name;
}

/** Every pattern that matches `name`: `*`, `a.*` and `a.b` for `a.b`. */
export function patternsMatching(name: string): string[] {
  const wildcards = [...name.matchAll(/\./g)].map((dot) => `${name.slice(0, dot.index)}.*`);
  return [...new Set(['*', ...wildcards, name])];
}

/** Text that cannot be refused any more, cut to the length of a name. Distinct texts stay distinct. */
export function fitName(text: string): string {
  if (text.isWellFormed() && Buffer.byteLength(text) <= LIMITS.nameBytes) return text;
  const start = Buffer.from(text).subarray(0, LIMITS.nameBytes - 32);
  return `${start.toString()}~${digest(20, text)}`;
}

/** An event's name from a provider's own words. */
export function toEventName(text: string): string {
  return fitName(text.trim().replace(/[\p{Cc}*]/gu, '_'));
}
