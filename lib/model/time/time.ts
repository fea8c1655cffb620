/** Times and time zones as users write them. */
import { BadValue } from '../contract/errors.ts';
import { DAY, HOUR, MINUTE, SECOND } from './duration.ts';

const EXAMPLE = '2027-01-31T09:00:00Z';
const MAX_LENGTH = 100;

const DATE = /(?<year>\d{4})[-/](?<month>\d\d?)[-/](?<day>\d\d?)/;
const CLOCK =
  /(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?(?:\s*(?<half>[ap])m)?/;
const OFFSET = /(?<utc>z$|utc|gmt)?\s*(?:(?<sign>[+-])(?<hours>\d\d?)(?::?(?<minutes>\d\d))?)?/;
const TIME = new RegExp(`^${DATE.source}(?:(?:t|,?\\s+)${CLOCK.source}\\s*${OFFSET.source})?$`, 'i');

/** The date as HTTP and mail headers write it: `Sun, 31 Jan 2027`. */
const NAMED_MONTH = /^(?:[a-z]{3},\s*)?(\d\d?) ([a-z]{3}) (\d{4})/i;
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

/** Words of IANA's other names for a zone that are not simply capitalised. */
const IRREGULAR_WORDS = (
  'ACT BajaNorte BajaSur CET CHAT ComodRivadavia CST6CDT DeNoronha EasterIsland EET EST EST5EDT GB GMT GMT0 ' +
  'HST IN LHI MET MST MST7MDT NSW NZ PRC PST8PDT ROC ROK SU UCT US UTC WET'
).split(' ');

export function isoTime(ms: number): string {
  return new Date(ms).toISOString();
}

/** As seconds this is the year 5138, and as milliseconds 1973. */
const FIRST_EPOCH_MILLISECOND = 1e11;

/** A bare number of seconds or milliseconds since the epoch, as others write it, in milliseconds. */
export function epochMs(count: number): number {
  return Math.abs(count) < FIRST_EPOCH_MILLISECOND ? count * SECOND : count;
}

/** Milliseconds since the epoch. `timezone` applies only to a time that has no offset of its own. */
export function parseTime(text: string, timezone?: string): number {
  const clean = text.trim();
  const parts = clean.length <= MAX_LENGTH ? TIME.exec(yearFirst(clean))?.groups : undefined;
  if (!parts) throw new BadValue(whyUnreadable(clean.slice(0, MAX_LENGTH)));

  const { year, month = '', day = '', hour = '0', minute = '0', second = '0', fraction = '' } = parts;
  const date = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  const wall = midnightOf(date) + timeOfDay(hourOf(Number(hour), parts.half), Number(minute), Number(second));
  const ms = Number(fraction.slice(0, 3).padEnd(3, '0'));

  if (parts.utc ?? parts.sign) return wall + ms - offsetOf(parts.sign, parts.hours, parts.minutes);
  if (timezone === undefined) {
    throw new BadValue(
      parts.hour
        ? 'has no offset: end it with Z or an offset such as +02:00, or give a timezone'
        : `has no time of day and no offset: write it as ${date}T00:00:00Z, or give a timezone`,
    );
  }
  return onlyInstantOf(wall, parseTimezone(timezone)) + ms;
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
  if (/t\d\d:\d\d[\d:.]* \d\d(:?\d\d)?$/i.test(text)) {
    return 'has an offset without a sign: in a query string, write + as %2B';
  }
  if (/:\d\d\s*(?:[ap]m\s+)?(?![ap]m$)[a-z][a-z_/]+$/i.test(text)) {
    return 'ends in the name of a zone: use Z or an offset such as -05:00, or give an IANA zone as timezone';
  }
  return `must be an ISO 8601 time, such as ${EXAMPLE}`;
}

function midnightOf(date: string): number {
  const ms = Date.parse(`${date}T00:00:00Z`);
  // Date.parse rolls February 30 over into March.
  if (Number.isNaN(ms) || !isoTime(ms).startsWith(date)) {
    throw new BadValue(`is on ${date}, a date that does not exist`);
  }
  return ms;
}

function hourOf(hour: number, half: string | undefined): number {
  if (half === undefined) return hour;
  if (hour < 1 || hour > 12) throw new BadValue('has an hour that does not go with AM or PM');
  return (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
}

function timeOfDay(hour: number, minute: number, second: number): number {
  if (hour > 23 || minute > 59 || second > 59) throw new BadValue('has a time of day that does not exist');
  return hour * HOUR + minute * MINUTE + second * SECOND;
}

function offsetOf(sign = '+', hours = '0', minutes = '0'): number {
  if (Number(hours) > 18 || Number(minutes) > 59) throw new BadValue('has an offset that does not exist');
  return (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}

/** When the zone's clocks show `wall`, earliest first: never if it is skipped, twice if it is repeated. */
export function instantsOf(wall: number, timezone: string): number[] {
  const offsets = new Set([offsetAt(wall - DAY, timezone), offsetAt(wall + DAY, timezone)]);
  return [...offsets].map((offset) => wall - offset).filter((ms) => ms + offsetAt(ms, timezone) === wall);
}

function onlyInstantOf(wall: number, timezone: string): number {
  const [first, second] = instantsOf(wall, timezone);
  if (first === undefined) {
    throw new BadValue(`is a local time that daylight saving skips in ${timezone}: choose another`);
  }
  if (second !== undefined) {
    throw new BadValue(`is a local time that daylight saving repeats in ${timezone}: add an offset`);
  }
  return first;
}

/** Only names that Intl knows get in, in lower case, so this stays small. */
const formats = new Map<string, Intl.DateTimeFormat>();

function formatIn(timezone: string): Intl.DateTimeFormat {
  const timeZone = timezone.toLowerCase();
  let format = formats.get(timeZone);
  if (!format) {
    format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    formats.set(timeZone, format);
  }
  return format;
}

/** How many milliseconds the zone's clocks are ahead of UTC at that instant. */
export function offsetAt(ms: number, timezone: string): number {
  // The first use of Intl loads its locale data, which the default zone can do without.
  if (timezone === 'UTC') return 0;
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(formatIn(timezone).format(ms)) ?? [];
  const size = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND;
  return sign === '-' ? -size : size;
}

/** An IANA zone in any letter case, as IANA spells it. */
export function parseTimezone(text: string): string {
  const name = text.trim().toLowerCase().replaceAll(' ', '_');
  if (name === 'utc') return 'UTC';
  const known = knownAs(name);
  if (!known) throw new BadValue('must be an IANA time zone, such as Europe/Paris, America/New_York or UTC');
  // Intl answers with one name for each zone, often the outdated one: Asia/Calcutta for Asia/Kolkata.
  return known.toLowerCase() === name ? known : name.replace(/[a-z][a-z\d]*/g, spelt);
}

function knownAs(name: string): string | undefined {
  // Intl also takes offsets, and abbreviations such as IST that stand for several zones.
  const isAbbreviation = name.length === 3 && !IRREGULAR_WORDS.includes(name.toUpperCase());
  if (!/^[a-z]/.test(name) || isAbbreviation || name === 'act') return undefined;
  try {
    return formatIn(name).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

function spelt(word: string): string {
  const irregular = IRREGULAR_WORDS.find((candidate) => candidate.toLowerCase() === word);
  return irregular ?? word.charAt(0).toUpperCase() + word.slice(1);
}
