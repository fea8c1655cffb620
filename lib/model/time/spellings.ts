/** Takes a written time apart: the spellings of ISO 8601, RFC 9557 and HTTP, and what people type. */
import { BadValue } from '../contract/errors.ts';
import { DAY, HOUR, MINUTE, SECOND } from './duration.ts';

export interface WrittenTime {
  /** What the clock shows, as milliseconds since the epoch if that clock were in UTC. */
  readonly wall: number;
  /** The length of the day, week or month, if the text has no time of day. */
  readonly span: number | undefined;
  /** How far the clock is ahead of UTC, if the text says. */
  readonly offset: number | undefined;
  /** The IANA zone in brackets at the end. It is left out beside `Z`, where it changes nothing. */
  readonly zone: string | undefined;
}

type Parts = Partial<Record<string, string>>;

const EXAMPLE = '2027-01-31T09:00:00Z';
const MAX_LENGTH = 100;

const DATES = [
  /^(?<year>\d{4})[-/](?<month>\d\d?)[-/](?<day>\d\d?)(?!\d)/,
  /^(?<year>\d{4})(?<month>0[1-9]|1[0-2])(?<day>[0-3]\d)(?![\d.])/,
  /^(?<year>\d{4})-?w(?<week>\d\d)(?:-?(?<weekday>\d)(?!\d)|$)/i,
  // Seven digits alone are too like a count.
  /^(?<year>\d{4})(?:-|(?=\d{3}t))(?<ordinal>\d{3})(?!\d)/i,
  /^(?<year>\d{4})-(?<month>\d\d)$/,
];

const FRACTION = /(?:[.,](?<fraction>\d+))?/.source;
const OFFSET = /\s*(?<utc>z$|utc|gmt)?\s*(?:(?<sign>[+-])(?<hours>\d\d?)(?::?(?<minutes>\d\d))?)?/.source;

/** What may follow the date. */
const CLOCKS = [
  String.raw`(?:t|,?\s+)(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)${FRACTION})?(?:\s*(?<half>[ap])m)?${OFFSET}`,
  String.raw`t(?<hour>\d\d)(?:(?<minute>\d\d)(?:(?<second>\d\d)${FRACTION})?)?${OFFSET}`,
  String.raw`,?\s+(?<hour>\d\d?)\s*(?<half>[ap])m${OFFSET}`,
  // XML Schema gives a date alone an offset.
  String.raw`(?:(?<utc>z)|(?<sign>[+-])(?<hours>\d\d):(?<minutes>\d\d))?`,
].map((source) => new RegExp(`^${source}$`, 'i'));

/** RFC 9557's `[Europe/Paris]`, and then tags such as `[u-ca=iso8601]`, which a reader may ignore. */
const SUFFIX = /(?:\[!?(?<zone>[^[\]=]+)\])?(?:\[[a-z_][\w-]*=[\w-]+\])*$/i;

/** The date as HTTP and mail headers write it: `Sun, 31 Jan 2027`. */
const NAMED_MONTH = /^(?:[a-z]{3},\s*)?(\d\d?) ([a-z]{3}) (\d{4})/i;
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

export function readSpelling(text: string): WrittenTime {
  const clean = text.trim();
  const parts = clean.length <= MAX_LENGTH ? partsOf(clean) : undefined;
  if (!parts) throw new BadValue(whyUnreadable(clean.slice(0, MAX_LENGTH)));
  const midnight = firstMidnightOf(parts);
  const isUtc = parts.utc !== undefined && parts.sign === undefined;
  return {
    wall: midnight + timeOfDay(parts),
    span: parts.hour === undefined ? daysOf(parts) * DAY : undefined,
    offset: (parts.utc ?? parts.sign) ? offsetOf(parts) : undefined,
    zone: isUtc ? undefined : parts.zone,
  };
}

function partsOf(text: string): Parts | undefined {
  const suffix = SUFFIX.exec(text);
  // Typeset text has a minus sign, and dashes, for the hyphen.
  const plain = yearFirst(text.slice(0, suffix?.index)).replace(/[\u2010-\u2013\u2212]/g, '-');
  const date = firstMatch(DATES, plain);
  const clock = date && firstMatch(CLOCKS, plain.slice(date[0].length));
  return clock && { ...date.groups, ...clock.groups, ...suffix?.groups };
}

function firstMatch(patterns: readonly RegExp[], text: string): RegExpExecArray | undefined {
  return patterns.find((pattern) => pattern.test(text))?.exec(text) ?? undefined;
}

function yearFirst(text: string): string {
  return text.replace(NAMED_MONTH, (whole, day: string, name: string, year: string) => {
    const month = MONTHS.indexOf(name.toLowerCase()) + 1;
    return month ? `${year}-${month}-${day}` : whole;
  });
}

function whyUnreadable(text: string): string {
  if (/^-?\d+(\.\d+)?$/.test(text)) {
    return `is a bare number, which could be seconds or milliseconds since the epoch: write it as ${EXAMPLE}`;
  }
  if (/^\d\d?[/.-]\d\d?[/.-]\d{2,4}\b/.test(text)) {
    return `could have the day or the month first: write it year first, as ${EXAMPLE}`;
  }
  if (/t\d\d[\d:.]* \d\d(:?\d\d)?(\[.*\])?$/i.test(text)) {
    return 'has an offset without a sign: in a query string, write + as %2B';
  }
  if (/:\d\d\s*(?:[ap]m\s+)?(?![ap]m$)[a-z][a-z_/]+$/i.test(text)) {
    return 'ends in the name of a zone: use Z, an offset such as -05:00, or an IANA zone in brackets, such as [America/New_York]';
  }
  return `must be an ISO 8601 time, such as ${EXAMPLE}`;
}

function firstMidnightOf({ year = '', month = '', day = '1', week, weekday = '1', ordinal }: Parts): number {
  if (week !== undefined) return midnightInWeek(year, week, weekday);
  if (ordinal === undefined) return midnightOf(`${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`);
  const ms = midnightOf(`${year}-01-01`) + (Number(ordinal) - 1) * DAY;
  if (!isInYear(ms, year)) throw noSuchDate(`${year}-${ordinal}`);
  return ms;
}

function midnightOf(date: string): number {
  const ms = Date.parse(`${date}T00:00:00Z`);
  // Date.parse rolls February 30 over into March.
  if (Number.isNaN(ms) || !new Date(ms).toISOString().startsWith(date)) throw noSuchDate(date);
  return ms;
}

/** A week starts on Monday and belongs to the year of its Thursday, so January 4 is always in week 1. */
function midnightInWeek(year: string, week: string, weekday: string): number {
  const fourth = midnightOf(`${year}-01-04`);
  const firstMonday = fourth - ((new Date(fourth).getUTCDay() + 6) % 7) * DAY;
  const monday = firstMonday + (Number(week) - 1) * 7 * DAY;
  if (!isInYear(monday + 3 * DAY, year) || !/[1-7]/.test(weekday))
    throw noSuchDate(`${year}-W${week}-${weekday}`);
  return monday + (Number(weekday) - 1) * DAY;
}

function isInYear(ms: number, year: string): boolean {
  return new Date(ms).getUTCFullYear() === Number(year);
}

function noSuchDate(date: string): BadValue {
  return new BadValue(`is on ${date}, a date that does not exist`);
}

function daysOf({ year, month, day, week, weekday }: Parts): number {
  if (week !== undefined && weekday === undefined) return 7;
  if (month === undefined || day !== undefined) return 1;
  return new Date(Date.UTC(Number(year), Number(month), 0)).getUTCDate();
}

function timeOfDay({ hour = '0', minute = '0', second = '0', fraction = '', half }: Parts): number {
  // The epoch counts no leap seconds, so one is read as the second before it.
  const seconds = minute === '59' && second === '60' ? 59 : Number(second);
  const ms = Number(fraction.slice(0, 3).padEnd(3, '0'));
  const time = hourOf(Number(hour), half) * HOUR + Number(minute) * MINUTE + seconds * SECOND + ms;
  // 24:00 is the midnight that ends the day.
  if (time > DAY || Number(minute) > 59 || seconds > 59)
    throw new BadValue('has a time of day that does not exist');
  return time;
}

function hourOf(hour: number, half: string | undefined): number {
  if (half === undefined) return hour;
  if (hour < 1 || hour > 12) throw new BadValue('has an hour that does not go with AM or PM');
  return (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
}

function offsetOf({ sign, hours = '0', minutes = '0' }: Parts): number {
  if (Number(hours) > 18 || Number(minutes) > 59) throw new BadValue('has an offset that does not exist');
  return (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}
