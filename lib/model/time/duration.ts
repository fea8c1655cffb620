import { BadValue } from '../contract/errors.ts';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Ten years, with room for leap days. */
export const MAX_WAIT_MS = 3660 * DAY;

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

const isoPart = (unit: string): string => String.raw`(?:(\d+(?:[.,]\d+)?)${unit})?`;
const ISO = new RegExp(
  `^p(?!$)${['y', 'm', 'w', 'd'].map(isoPart).join('')}(?:t(?!$)${['h', 'm', 's'].map(isoPart).join('')})?$`,
);

/**
 * `90s`, `1h30m`, `5 minutes` or ISO 8601's `PT5M` in milliseconds. Months and years have no fixed length,
 * so are refused.
 */
export function parseDuration(text: string): number {
  const part = /(\d+(?:\.\d+)?|\.\d+)\s*([a-z]+)(?:,?\s+(?:and\s+)?)?/y;
  const clean = text.trim().toLowerCase();
  if (clean === '0') return 0;
  if (!clean || clean.length > 64) throw new BadValue(REFUSAL);
  if (clean.startsWith('p')) return parseIso(clean);
  let total = 0;
  while (part.lastIndex < clean.length) {
    const [, amount, unit = ''] = part.exec(clean) ?? [];
    const size = SPELLINGS.find(([spelling]) => spelling.test(unit))?.[1];
    if (size === undefined) throw new BadValue(REFUSAL);
    total += Number(amount) * size;
  }
  return Math.round(total);
}

function parseIso(text: string): number {
  const amounts = ISO.exec(text)?.slice(1);
  if (!amounts) throw new BadValue(`${REFUSAL}, or as ISO 8601 writes it, such as PT5M or P1D`);
  const [years, months, ...fixed] = amounts.map((amount) => Number(amount?.replace(',', '.') ?? 0));
  if (years || months)
    throw new BadValue(
      'has months or years, which have no fixed length: write P30D for days, PT5M for minutes',
    );
  const sizes = [7 * DAY, DAY, HOUR, MINUTE, SECOND];
  return Math.round(sizes.reduce((total, size, index) => total + size * (fixed[index] ?? 0), 0));
}

export function formatDuration(ms: number): string {
  const sizes = { d: DAY, h: HOUR, m: MINUTE, s: SECOND };
  const fit = Object.entries(sizes).find(([, size]) => ms > 0 && ms % size === 0);
  return fit ? `${ms / fit[1]}${fit[0]}` : `${ms}ms`;
}
