/** Times and time zones as users write them. */
import { BadValue } from '../contract/errors.ts';
import { DAY, HOUR, MINUTE, SECOND } from './duration.ts';
import { readSpelling, type WrittenTime } from './spellings.ts';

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

/** Milliseconds since the epoch. `timezone` applies only to a time that has no offset or zone of its own. */
export function parseTime(text: string, timezone?: string): number {
  return instantOf(readSpelling(text), timezone);
}

/** As `parseTime`, but a day, a week or a month without a time of day is its last millisecond. */
export function parseEndTime(text: string, timezone?: string): number {
  const written = readSpelling(text);
  return instantOf({ ...written, wall: written.wall + (written.span ?? 1) - 1 }, timezone);
}

/** Whether the text has a time of day, and does not say on whose clock. */
export function isLocalTime(text: string): boolean {
  const { span, offset, zone } = readSpelling(text);
  return span === undefined && offset === undefined && zone === undefined;
}

function instantOf({ wall, span, offset, zone }: WrittenTime, timezone: string | undefined): number {
  if (zone !== undefined) return instantInBrackets(wall, offset, zone);
  if (offset !== undefined) return wall - offset;
  if (timezone !== undefined) return onlyInstantOf(wall, parseTimezone(timezone));
  throw new BadValue(
    span === undefined
      ? 'has no offset: end it with Z or an offset such as +02:00, or give a timezone'
      : `has no time of day and no offset: write it as ${isoTime(wall).slice(0, 10)}T00:00:00Z, or give a timezone`,
  );
}

function instantInBrackets(wall: number, offset: number | undefined, zone: string): number {
  // The brackets may repeat the offset in place of a zone.
  const isOffset = /^[+-]\d\d:\d\d$/.test(zone);
  if (!isOffset && !knownAs(zone.toLowerCase()))
    throw new BadValue(`ends in [${zone}], which is not an IANA time zone such as [Europe/Paris]`);
  const offsetThen = (ms: number): number =>
    isOffset ? -parseTime(`1970-01-01${zone}`) : offsetAt(ms, zone);
  if (offset === undefined) return isOffset ? wall - offsetThen(wall) : onlyInstantOf(wall, zone);
  if (offsetThen(wall - offset) !== offset)
    throw new BadValue(`has an offset that ${zone} does not have at that time: remove one of the two`);
  return wall - offset;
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
