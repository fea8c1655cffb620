/** Cron expressions and time zones that mean something else here than where they were copied from. */

const WEEKDAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];

/** The zones whose names suggest daylight saving that they do not have. */
const FIXED_ZONES: Partial<Record<string, string>> = { EST: 'America/New_York', MST: 'America/Denver' };

interface CronFields {
  readonly second: string | undefined;
  readonly minute: string;
  readonly hour: string;
  readonly day: string;
  readonly weekday: string;
}

function isAny(field: string): boolean {
  return field === '*' || field === '?';
}

/** Quartz, which asks for the `?`, counts from Sunday as 1. Here Sunday is 0. */
function quartzAdvice({ day, weekday }: CronFields): string | undefined {
  const named = (first: number): string =>
    weekday.replace(/(?<![#/\d])\d/g, (digit) => WEEKDAYS[(Number(digit) - first) % 7] ?? digit);
  // Quartz has no day 0.
  if (day !== '?' || named(0) === weekday || /(?<![#/\d])0/.test(weekday)) return undefined;
  return `has the weekday ${weekday}, which is ${named(0)} here and ${named(1)} in Quartz: write the name of the day that you mean`;
}

function eitherDayAdvice({ day, weekday }: CronFields): string | undefined {
  if (isAny(day) || isAny(weekday) || weekday.startsWith('+')) return undefined;
  return `fires when the day of the month is ${day}, and also when the weekday is ${weekday}: to fire only when both hold, write the weekday as +${weekday}`;
}

function wildcardAdvice({ second, minute, hour }: CronFields): string | undefined {
  if (minute === '*' && !isAny(hour) && /^(\*\/)?\d+$/.test(hour))
    return 'fires every minute of its hours: to fire once in each, write 0 as the minute';
  if (second === '*' && !isAny(minute))
    return 'has 6 fields, the first being seconds, so fires every second of its minutes: to fire once in each, write 0 as the second';
  return undefined;
}

function unevenStepAdvice({ second = '', minute, hour }: CronFields): string | undefined {
  const fields = [
    [second, 60, 's', 'minute'],
    [minute, 60, 'm', 'hour'],
    [hour, 24, 'h', 'day'],
  ] as const;
  for (const [field, size, unit, period] of fields) {
    const step = Number(/^\*\/(\d+)$/.exec(field)?.[1] ?? 1);
    if (size % step !== 0)
      return `starts ${field} again each ${period}, so its gaps are uneven: for an even pace, write every: "${step}${unit}" in place of cron`;
  }
  return undefined;
}

/** For an expression that has been found valid. */
export function cronAdvice(cron: string): string[] {
  const parts = cron.replace(/\s*,\s*/g, ',').split(/\s+/);
  // A nickname such as @daily leaves no doubt.
  if (parts.length < 5) return [];
  const [minute = '', hour = '', day = '', , weekday = ''] = parts.slice(-5);
  const fields = { second: parts.at(-6), minute, hour, day, weekday };
  return [quartzAdvice, eitherDayAdvice, wildcardAdvice, unevenStepAdvice].flatMap(
    (advise) => advise(fields) ?? [],
  );
}

export function zoneAdvice(timezone: string): string | undefined {
  const city = FIXED_ZONES[timezone];
  if (city)
    return `has no daylight saving, so is an hour off the local clock in summer: write a place, such as ${city}`;
  const [, sign, hours] = /^Etc\/GMT([+-])([1-9]\d?)$/.exec(timezone) ?? [];
  if (!hours) return undefined;
  const [side, other] = sign === '+' ? ['behind', '-'] : ['ahead of', '+'];
  return `is ${hours}h ${side} UTC, since these names reverse the sign: for UTC${sign}${hours}, write Etc/GMT${other}${hours} or a place`;
}
