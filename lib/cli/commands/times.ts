/** Reads the flags that take a time or a duration. */
import { InvalidArgumentError } from 'commander';
import { BadValue } from '../../model/contract/errors.ts';
import { parseDuration } from '../../model/time/duration.ts';
import { isLocalTime, isoTime, parseEndTime, parseTime } from '../../model/time/time.ts';

function orFault(read: () => number): number | BadValue {
  try {
    return read();
  } catch (error) {
    if (error instanceof BadValue) return error;
    throw error;
  }
}

export function duration(shortest: string, longest: string): (text: string) => number {
  return (text) => {
    const ms = orFault(() => parseDuration(text));
    if (ms instanceof BadValue) throw new InvalidArgumentError(`It ${ms.message}.`);
    if (ms < parseDuration(shortest) || ms > parseDuration(longest))
      throw new InvalidArgumentError(`It must be from ${shortest} to ${longest}.`);
    return ms;
  };
}

/** Stays text, as the API takes it. */
export function keyLifetime(text: string): string {
  duration('1s', '3660d')(text);
  return text;
}

/** How long ago, as `2h`, `2h ago`, `-2h` or `now`. */
function ageOf(text: string): number | BadValue {
  const clean = text.trim().replace(/^now$/i, '0');
  return orFault(() => parseDuration(clean.replace(/^-|\s+ago$/i, '')));
}

/** A time without an offset is in UTC, as every time that the commands print is. */
function timeOrAgo(text: string, read: typeof parseTime): number {
  const age = ageOf(text);
  if (typeof age === 'number') return Math.max(0, Date.now() - age);
  // A time that was copied out of a URL has a space for its plus.
  const clean = text.replace(/(?<=T\d\d:[\d:.]+) (?=\d\d:?\d\d$)/i, '+');
  const time = orFault(() => read(clean, 'UTC'));
  if (typeof time === 'number') {
    if (isLocalTime(clean))
      process.stderr.write(`A time without an offset is read as UTC: ${isoTime(time)}.\n`);
    return time;
  }
  const { message } = /^\s*p/i.test(text) ? age : time;
  throw new InvalidArgumentError(`It ${message}. A date, or how long ago, will also do: 2027-01-31, 2h.`);
}

export function startOfPeriod(text: string): string {
  return isoTime(timeOrAgo(text, parseTime));
}

export function endOfPeriod(text: string): string {
  return isoTime(timeOrAgo(text, parseEndTime));
}

/** A time stays a time, and an age an age, which can then be counted back on the API's clock. */
export function timeOrAge(text: string): Date | number {
  const age = ageOf(text);
  return typeof age === 'number' ? age : new Date(timeOrAgo(text, parseTime));
}
