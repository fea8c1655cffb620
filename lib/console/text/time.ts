export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const LOCAL_ZONE = new Intl.DateTimeFormat().resolvedOptions().timeZone;

const CLOCK = { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const;
const DATE = { month: 'short', day: 'numeric' } as const;

const FORMATS = {
  minute: new Intl.DateTimeFormat(undefined, CLOCK),
  second: new Intl.DateTimeFormat(undefined, { ...CLOCK, second: '2-digit' }),
  /** A bucket of a day is a day in UTC. */
  utcDay: new Intl.DateTimeFormat(undefined, { ...DATE, timeZone: 'UTC' }),
  dayAndMinute: new Intl.DateTimeFormat(undefined, { ...DATE, ...CLOCK }),
  dayAndSecond: new Intl.DateTimeFormat(undefined, { ...DATE, ...CLOCK, second: '2-digit' }),
  full: new Intl.DateTimeFormat(undefined, {
    ...DATE,
    ...CLOCK,
    year: 'numeric',
    second: '2-digit',
    timeZoneName: 'short',
  }),
};

export function formatTime(time: string, format: keyof typeof FORMATS): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? time : FORMATS[format].format(date);
}

export function formatInZone(time: string, timeZone: string | undefined): string {
  const options = {
    ...DATE,
    ...CLOCK,
    weekday: 'short',
    year: 'numeric',
    second: '2-digit',
    timeZoneName: 'short',
  } as const;
  try {
    return new Date(time).toLocaleString(undefined, { ...options, timeZone });
  } catch {
    // The server knows a zone that this browser does not.
    return new Date(time).toLocaleString(undefined, options);
  }
}

function span(ms: number): string {
  if (ms < MINUTE) return `${Math.floor(ms / SECOND)}s`;
  if (ms < HOUR) return `${Math.floor(ms / MINUTE)}m`;
  if (ms < DAY) return `${Math.floor(ms / HOUR)}h`;
  return `${Math.round(ms / DAY)}d`;
}

export function relativeTime(time: string, now: number): string {
  const ms = Date.parse(time) - now;
  if (Math.abs(ms) < SECOND) return 'now';
  return ms > 0 ? `in ${span(ms)}` : `${span(-ms)} ago`;
}

/** As an `<input type="datetime-local">` holds it. */
export function toLocalInput(time: string | null | undefined): string {
  const date = new Date(time ?? NaN);
  if (Number.isNaN(date.getTime())) return '';
  return new Date(date.getTime() - date.getTimezoneOffset() * MINUTE).toISOString().slice(0, 19);
}

export function fromLocalInput(text: string): string | null {
  const date = new Date(text);
  return Number.isNaN(date.getTime()) ? null : date.toISOString();
}
