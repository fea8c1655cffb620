/**
 * Croner matches the wall clock, and the zone's changes are applied here: croner's own zone support
 * drops a daily run when the skipped hour ends at midnight, as it does in America/Nuuk.
 */
import { Cron } from 'croner';
import { LRUCache } from 'lru-cache';
import { BadValue } from '../contract/errors.ts';
import { DAY } from './duration.ts';
import { instantsOf, offsetAt } from './time.ts';

const MAX_LENGTH = 256;

/** February 29 can take 40 years to return to a day of the week. */
const HORIZON = 41 * 366 * DAY;

const NICKNAMES = new Map([
  ['@yearly', '0 0 1 1 *'],
  ['@annually', '0 0 1 1 *'],
  ['@monthly', '0 0 1 * *'],
  ['@weekly', '0 0 * * 0'],
  ['@daily', '0 0 * * *'],
  ['@midnight', '0 0 * * *'],
  ['@hourly', '0 * * * *'],
]);

const FIELDS = [
  ['second', '0-59'],
  ['minute', '0-59'],
  ['hour', '0-23'],
  ['day of the month', '1-31 or L'],
  ['month', '1-12 or JAN-DEC'],
  ['day of the week', '0-7 or SUN-SAT'],
] as const;

const LONG_NAME =
  /\b(january|february|march|april|june|july|august|september|october|november|december|(sun|mon|tues|wednes|thurs|fri|satur)day)\b/g;

const ZONE_PREFIX = /^\s*(?:CRON_)?TZ\s*=\s*(?<quote>["']?)(?<zone>[^\s"']+)\k<quote>\s+/i;

/**
 * Takes off the `CRON_TZ=Asia/Tokyo ` or `TZ=Asia/Tokyo ` that crontabs and Kubernetes put first. The zone
 * is as written, for `parseTimezone` to judge, and an expression without one comes back as it is.
 */
export function splitCronZone(expression: string): { cron: string; timezone: string | undefined } {
  const prefix = ZONE_PREFIX.exec(expression);
  return { cron: expression.slice(prefix?.[0].length), timezone: prefix?.groups?.zone };
}

/** Always six, seconds first. */
function fieldsOf(expression: string): string[] {
  if (expression.length > MAX_LENGTH) throw new BadValue(`must be at most ${MAX_LENGTH} characters`);
  const text = expression.trim().toLowerCase();
  const fields = (NICKNAMES.get(text) ?? text)
    .replace(/\s*,\s*/g, ',')
    .replace(LONG_NAME, (name) => name.slice(0, 3))
    .split(/\s+/);
  // Read with seconds first, EventBridge's "0 12 * * ? *" would fire every hour instead of at noon.
  if (/^(cron|rate)\(/.test(text) || (fields.length === 6 && (fields[2] === '?' || fields[4] === '?'))) {
    throw new BadValue("is in EventBridge's form: write 5 fields with no year, such as 0 12 * * *");
  }
  if (fields.length !== 5 && fields.length !== 6) {
    throw new BadValue('must have 5 fields (minute, hour, day, month, weekday), or 6 with seconds first');
  }
  // Croner takes text with a colon for a date.
  if (text.includes(':')) throw new BadValue('is not a cron expression: for one time, use scheduledDate');
  return fields.length === 5 ? ['0', ...fields] : fields;
}

function wallClock(fields: readonly string[]): Cron {
  return new Cron(fields.join(' '), { utcOffset: 0, sloppyRanges: true });
}

export function checkCron(expression: string): void {
  const fields = fieldsOf(expression);
  for (const [index, [name, range]] of FIELDS.entries()) {
    try {
      wallClock(fields.map((field, other) => (other === index ? field : '*')));
    } catch {
      throw new BadValue(
        `has a bad ${name}, "${fields[index]}": use ${range}, in lists, rising ranges or steps that fit`,
      );
    }
  }
  if (nextCronTime(expression, 'UTC', 0) === undefined) {
    throw new BadValue('never fires: none of its months has that day');
  }
}

const schedules = new LRUCache<string, { cron: Cron; fixedTime: boolean }>({
  max: 500,
  memoMethod: (expression) => {
    const fields = fieldsOf(expression);
    return { cron: wallClock(fields), fixedTime: !/[*?/]/.test(fields.slice(0, 3).join()) };
  },
});

/**
 * The first firing later than `afterMs`. A listed time of day fires once, when the clock first reaches or
 * passes it. With a wildcard or step in the time, it fires whenever the clock shows a match.
 */
export function nextCronTime(expression: string, timezone: string, afterMs: number): number | undefined {
  const { cron, fixedTime } = schedules.memo(expression);
  let from = Math.floor(afterMs);
  let offset = offsetAt(from, timezone);
  while (from < afterMs + HORIZON) {
    const wall = cron.nextRun(new Date(from + offset))?.getTime();
    if (wall === undefined) return undefined;
    const time = wall - offset;
    // A day at a time, because a zone changes at most once in that long.
    const change = changeFrom(offset, from, Math.min(time, from + DAY), timezone);
    if (change !== undefined) {
      offset = offsetAt(change, timezone);
      if (fixedTime && wall < change + offset) return change;
      from = change - 1;
    } else if (time > from + DAY) {
      from = Math.max(from + DAY / 2, time - DAY);
      offset = offsetAt(from, timezone);
    } else if (fixedTime && instantsOf(wall, timezone)[0] !== time) from = time;
    else return time;
  }
  return undefined;
}

/** The first instant after `start`, and up to `end`, at which the zone has left `offset`. */
function changeFrom(offset: number, start: number, end: number, timezone: string): number | undefined {
  if (offsetAt(end, timezone) === offset) return undefined;
  let [before, after] = [start, end];
  while (after - before > 1) {
    const middle = Math.floor((before + after) / 2);
    if (offsetAt(middle, timezone) === offset) before = middle;
    else after = middle;
  }
  return after;
}
