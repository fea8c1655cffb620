import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkCron, nextCronTime, splitCronZone } from '../../lib/model/time/cron.ts';
import { DAY, HOUR, MINUTE } from '../../lib/model/time/duration.ts';
import { BadValue } from '../../lib/model/contract/errors.ts';

function firings(expression: string, timezone: string, from: string, count: number): string[] {
  let time = Date.parse(from);
  return Array.from({ length: count }, () => {
    time = nextCronTime(expression, timezone, time)!;
    return new Date(time).toISOString().replace(':00.000', '').replace('.000', '');
  });
}

test.each([
  ['CRON_TZ=Asia/Tokyo 0 6 * * *', '0 6 * * *', 'Asia/Tokyo'],
  [' tz=UTC\t@daily', '@daily', 'UTC'],
  ['CRON_TZ="America/New_York"\n0 6 * * *', '0 6 * * *', 'America/New_York'],
  [' 0 6 * * *', ' 0 6 * * *', undefined],
])('%j is the expression %j in the zone %s', (text, cron, timezone) => {
  expect(splitCronZone(text)).toEqual({ cron, timezone });
});

describe('an expression', () => {
  test.each([
    ['  0   9\t* *  mon-FRI ', '2027-01-04T09:00Z'],
    ['*/20 * * * * *', '2027-01-02T00:00:20Z'],
    ['0 0 1 jan,Jul *', '2027-07-01T00:00Z'],
    ['0 9 * March Monday', '2027-03-01T09:00Z'],
    ['0 9, 17 * * *', '2027-01-02T09:00Z'],
    ['0 0 * * 7', '2027-01-03T00:00Z'],
    ['5/15 * * * ?', '2027-01-02T00:05Z'],
    ['0 0 L 2 *', '2027-02-28T00:00Z'],
    ['0 0 * * FRI#2', '2027-01-08T00:00Z'],
    ['0 0 29 2 *', '2028-02-29T00:00Z'],
    ['0 0 20 * MON', '2027-01-04T00:00Z'],
    ['0 0 29 2 +MON', '2044-02-29T00:00Z'],
    ['0 9 * * SAT-SUN', '2027-01-02T09:00Z'],
    ['@Daily', '2027-01-03T00:00Z'],
  ])('%j next fires at %s', (expression, expected) => {
    checkCron(expression);
    expect(firings(expression, 'UTC', '2027-01-02T00:00:00Z', 1)).toEqual([expected]);
  });

  test.each([
    ['0 0 30 2 *', /never/],
    ['0 0 31 4,6 *', /never/],
    ['', /5 fields/],
    ['* * * *', /5 fields/],
    ['0 0 0 1 1 * 2030', /5 fields/],
    ['2030-01-01T00:00:00', /5 fields/],
    ['Tue Jan 01 2030 00:00:00', /not a cron expression/],
    ['@reboot', /5 fields/],
    ['60 * * * *', /minute/],
    ['0 0 32 * *', /day of the month, "32"/],
    ['0 0 * 13 *', /month, "13"/],
    ['0 0 * * funday', /day of the week/],
    ['*/0 * * * *', /minute/],
    ['0 12 * * ? *', /EventBridge/],
    [`${'1,'.repeat(500)}1 * * * *`, /at most/],
  ])('%j is refused', (expression, message) => {
    expect(() => checkCron(expression)).toThrow(BadValue);
    expect(() => checkCron(expression)).toThrow(message);
  });
});

describe('daylight saving', () => {
  test('a daily time that is repeated fires once', () => {
    expect(firings('30 1 * * *', 'America/New_York', '2026-11-01T00:00Z', 2)).toEqual([
      '2026-11-01T05:30Z',
      '2026-11-02T06:30Z',
    ]);
  });

  test('a daily time is not fired again when asked from inside the repeated hour', () => {
    expect(firings('30 1 * * *', 'America/New_York', '2026-11-01T06:10Z', 1)).toEqual(['2026-11-02T06:30Z']);
  });

  test('a daily time that is skipped fires as the clocks change', () => {
    expect(firings('30 2 * * *', 'America/New_York', '2027-03-14T00:00Z', 2)).toEqual([
      '2027-03-14T07:00Z',
      '2027-03-15T06:30Z',
    ]);
  });

  test('a yearly time finds its change from months away', () => {
    expect(firings('30 1 1 11 *', 'America/New_York', '2026-01-01T00:00Z', 1)).toEqual(['2026-11-01T05:30Z']);
    expect(firings('*/30 1 1 11 *', 'America/New_York', '2026-01-01T00:00Z', 5)).toEqual([
      '2026-11-01T05:00Z',
      '2026-11-01T05:30Z',
      '2026-11-01T06:00Z',
      '2026-11-01T06:30Z',
      '2027-11-01T05:00Z',
    ]);
  });

  test('a step that only ever falls in the skipped hour never fires', () => {
    expect(nextCronTime('*/5 2 * 3 SUN#2', 'America/New_York', Date.UTC(2027, 0))).toBeUndefined();
  });

  const CHANGES = [
    ['America/New_York', '2026-11-01T06:00Z'],
    ['America/New_York', '2027-03-14T07:00Z'],
    ['Europe/London', '2027-03-28T01:00Z'],
    ['Europe/London', '2027-10-31T01:00Z'],
    // By half an hour.
    ['Australia/Lord_Howe', '2027-04-03T15:00Z'],
    ['Australia/Lord_Howe', '2027-10-02T15:30Z'],
    // At midnight.
    ['America/Santiago', '2027-04-04T03:00Z'],
    ['America/Santiago', '2027-09-05T04:00Z'],
    // From 23:00 to midnight.
    ['America/Nuuk', '2027-03-28T01:00Z'],
    ['America/Nuuk', '2027-10-31T01:00Z'],
    // At a quarter to the hour.
    ['Pacific/Chatham', '2027-04-03T14:00Z'],
    ['Pacific/Chatham', '2027-09-25T14:00Z'],
    // By two hours.
    ['Antarctica/Troll', '2027-03-28T01:00Z'],
    ['Antarctica/Troll', '2027-10-31T01:00Z'],
  ] as const;
  const STEP = 5 * MINUTE;

  describe.each(CHANGES)('in %s around %s', (timeZone, changeText) => {
    const change = Date.parse(changeText);
    const start = fc.oneof(
      fc.integer({ min: change - 3 * HOUR, max: change + 3 * HOUR }),
      fc.integer({ min: -36, max: 36 }).map((steps) => change + steps * STEP),
      fc.constantFrom(change - 1, change - DAY),
    );
    // What a wall clock shows every five minutes, read without the code under test.
    const clock = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' });
    const ticks = Array.from({ length: (3 * DAY) / STEP }, (_, index) => {
      const time = change - DAY + index * STEP;
      return { time, wall: Date.parse(`${clock.format(time).replace(' ', 'T')}Z`) };
    });
    const hour = fc.constantFrom(23, 0, 1, 2, 3);
    const settings = { seed: 20270314, numRuns: 100 };

    test('listed times fire when the clock first reaches or passes them', async () => {
      const minute = fc.constantFrom(0, 15, 30, 45, 55);
      const hours = fc.uniqueArray(hour, { minLength: 1, maxLength: 2 });
      const property = fc.property(start, hours, minute, (after, listed, at) => {
        const today = Math.floor(change / DAY) * DAY;
        const walls = [-2, -1, 0, 1, 2].flatMap((day) =>
          listed.map((h) => today + day * DAY + h * HOUR + at * MINUTE),
        );
        const times = walls.map((wall) => ticks.find((tick) => tick.wall >= wall)?.time ?? Infinity);
        const expected = Math.min(...times.filter((time) => time > after));
        expect(nextCronTime(`${at} ${listed.join()} * * *`, timeZone, after)).toBe(expected);
      });
      await fc.assert(property, settings);
    });

    test('every n minutes keeps its pace', async () => {
      const property = fc.property(start, fc.constantFrom(1, 5, 10, 15, 30), (after, minutes) => {
        const period = minutes * MINUTE;
        const next = nextCronTime(`*/${minutes} * * * *`, timeZone, after)!;
        expect(next).toBeGreaterThan(after);
        expect(next - after).toBeLessThanOrEqual(period);
        expect(nextCronTime(`*/${minutes} * * * *`, timeZone, next)).toBe(next + period);
      });
      await fc.assert(property, settings);
    });

    test('a step within an hour fires whenever the clock shows it', async () => {
      const property = fc.property(start, hour, (after, within) => {
        const shown = ticks.find(
          ({ time, wall }) =>
            time > after && new Date(wall).getUTCHours() === within && wall % (20 * MINUTE) === 0,
        );
        expect(nextCronTime(`*/20 ${within} * * *`, timeZone, after)).toBe(shown?.time);
      });
      await fc.assert(property, settings);
    });
  });
});
