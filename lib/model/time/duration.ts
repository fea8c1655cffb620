import { BadValue } from '../contract/errors.ts';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const UNIT_MS = { seconds: SECOND, minutes: MINUTE, hours: HOUR, days: DAY } as const;

const REFUSAL = 'must be a duration with a unit, such as 500ms, 90s, 5m, 1h30m or 14d';

const SPELLINGS: readonly (readonly [RegExp, number])[] = [
  [/^(ms|msecs?|millis(econds?)?)$/, 1],
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(m|mins?|minutes?)$/, MINUTE],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
  [/^(w|weeks?)$/, 7 * DAY],
];

/** `90s`, `1h30m` or `5 minutes` in milliseconds. Months and years have no fixed length, so are refused. */
export function parseDuration(text: string): number {
  const part = /(\d+(?:\.\d+)?|\.\d+)\s*([a-z]+)(?:,?\s+(?:and\s+)?)?/y;
  const clean = text.trim().toLowerCase();
  if (clean === '0') return 0;
  if (!clean || clean.length > 64) throw new BadValue(REFUSAL);
  let total = 0;
  while (part.lastIndex < clean.length) {
    const [, amount, unit = ''] = part.exec(clean) ?? [];
    const size = SPELLINGS.find(([spelling]) => spelling.test(unit))?.[1];
    if (size === undefined) throw new BadValue(REFUSAL);
    total += Number(amount) * size;
  }
  return Math.round(total);
}

export function formatDuration(ms: number): string {
  const sizes = { d: DAY, h: HOUR, m: MINUTE, s: SECOND };
  const fit = Object.entries(sizes).find(([, size]) => ms > 0 && ms % size === 0);
  return fit ? `${ms / fit[1]}${fit[0]}` : `${ms}ms`;
}
