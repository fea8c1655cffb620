import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BadValue } from '../../lib/model/contract/errors.ts';
import { parseDuration } from '../../lib/model/time/duration.ts';
import { isoTime, parseEndTime, parseTime, parseTimezone } from '../../lib/model/time/time.ts';

describe('a time', () => {
  test.each([
    '2027-01-31T09:00:00Z',
    '2027-01-31T09:00:00.000000Z',
    '  2027-01-31t09:00z\n',
    '2027-01-31 09:00:00 UTC',
    '2027-01-31 11:00:00+02',
    '2027-01-31 11:00:00 +0200',
    '2027-01-31T14:30:00+05:30',
    '2027-01-30T23:00:00-10:00',
    '2027-01-31 11:00 GMT+2',
    '2027/1/31 9:00 AM UTC',
    '2027-01-31, 12:00\u202fam -09:00',
    '2027-01-31 12:00pm +03:00',
    'Sun, 31 Jan 2027 09:00:00 GMT',
    '20270131T090000Z',
    '20270131T1100+0200',
    '2027-01-31T09Z',
    '2027-01-31T04\u221205:00',
    '2027-01-31 9am UTC',
    '2027-01-30T24:00-09:00',
    '2027-W04-7T09:00Z',
    '2027W047T09Z',
    '2027-031T09:00Z',
    '2027031T0900Z',
    '2027-01-31-09:00',
    '2027-01-31T10:00+01:00[Europe/Paris]',
    '2027-01-31T10:00[!europe/paris][u-ca=iso8601]',
    '2027-01-31T09:00Z[Europe/Paris]',
    '2027-01-31T10:00+01:00[+01:00]',
  ])('%j is 09:00 UTC, whatever the timezone beside it', (text) => {
    expect(isoTime(parseTime(text))).toBe('2027-01-31T09:00:00.000Z');
    expect(isoTime(parseTime(text, 'Asia/Tokyo'))).toBe('2027-01-31T09:00:00.000Z');
  });

  test.each([
    ['2027-01-31 09:00', 'America/New_York', '2027-01-31T14:00:00.000Z'],
    ['2027-07-31T09:00:00,25', 'america/new york', '2027-07-31T13:00:00.250Z'],
    ['2027-01-31', 'Asia/Kathmandu', '2027-01-30T18:15:00.000Z'],
    ['20270131', 'UTC', '2027-01-31T00:00:00.000Z'],
    ['2027-02', 'UTC', '2027-02-01T00:00:00.000Z'],
    ['2026-W01', 'UTC', '2025-12-29T00:00:00.000Z'],
    ['2026-W53-7', 'UTC', '2027-01-03T00:00:00.000Z'],
    ['2028-366', 'UTC', '2028-12-31T00:00:00.000Z'],
    ['2016-12-31T23:59:60Z', 'UTC', '2016-12-31T23:59:59.000Z'],
    ['2026-11-01T01:30-05:00[America/New_York]', 'UTC', '2026-11-01T06:30:00.000Z'],
    ['2027-03-14 03:00', 'America/New_York', '2027-03-14T07:00:00.000Z'],
    ['2026-11-01 02:00', 'America/New_York', '2026-11-01T07:00:00.000Z'],
  ])('%j in %s is %s', (text, timezone, expected) => {
    expect(isoTime(parseTime(text, timezone))).toBe(expected);
  });

  test.each([
    ['2027-01-31T09:00:00', undefined, /no offset/],
    ['2027-01-31', undefined, /no time of day/],
    ['1801386000', 'UTC', /seconds or milliseconds/],
    ['01/02/2027 09:00', 'UTC', /day or the month first/],
    ['2027-01-31T09:00:00 02:00', undefined, /%2B/],
    ['2027-01-31 09:00 EST', 'UTC', /name of a zone/],
    ['2027-01-31 9:00 PM Europe/Paris', undefined, /name of a zone/],
    ['2027-02-29T09:00:00Z', undefined, /date that does not exist/],
    ['2027-13-01T09:00:00Z', undefined, /date that does not exist/],
    ['2027-W53-1', 'UTC', /date that does not exist/],
    ['2027-W04-8', 'UTC', /date that does not exist/],
    ['2027-366', 'UTC', /date that does not exist/],
    ['2027-01-31T24:00:01Z', undefined, /time of day that does not exist/],
    ['2027-01-31T09.30Z', undefined, /ISO 8601/],
    ['2027-01-31T09', undefined, /no offset/],
    ['2027-01-31T09:00+02:00[Europe/Paris]', undefined, /offset that Europe\/Paris does not have/],
    ['2027-01-31T09:00[Mars/Olympus]', 'UTC', /not an IANA time zone/],
    ['2027-01-31 13:00 PM UTC', undefined, /AM or PM/],
    ['2027-01-31T09:00:00+25:00', undefined, /offset that does not exist/],
    ['2027-01-31T09:00:00Z+02:00', undefined, /ISO 8601/],
    ['2027-03-14 02:30', 'America/New_York', /skips/],
    ['2026-11-01 01:30', 'America/New_York', /repeats/],
    ['tomorrow', 'UTC', /ISO 8601/],
    ['', 'UTC', /ISO 8601/],
  ])('%j in %s is refused with its cause', (text, timezone, message) => {
    expect(() => parseTime(text, timezone)).toThrow(BadValue);
    expect(() => parseTime(text, timezone)).toThrow(message);
  });

  test.each([
    ['2027-01-31', '2027-01-31T23:59:59.999Z'],
    ['2027-W04', '2027-01-31T23:59:59.999Z'],
    ['2028-02', '2028-02-29T23:59:59.999Z'],
    ['2027-03-14[America/New_York]', '2027-03-15T03:59:59.999Z'],
    ['2027-01-31T09Z', '2027-01-31T09:00:00.000Z'],
  ])('%j ends at %s', (text, expected) => {
    expect(isoTime(parseEndTime(text, 'UTC'))).toBe(expected);
  });

  test('reads back as it was written out', async () => {
    const property = fc.property(fc.integer({ min: 0, max: Date.UTC(9999, 0) }), (ms) => {
      expect(parseTime(isoTime(ms))).toBe(ms);
    });
    await fc.assert(property, { seed: 1 });
  });
});

describe('an ISO 8601 duration', () => {
  test.each([
    ['PT5M', '5m'],
    ['P1D', '1d'],
    ['p2w', '14d'],
    ['P0Y0M1DT2H30M', '26h30m'],
    ['PT0,5S', '500ms'],
    ['PT0S', '0'],
  ])('%j is %s', (text, plain) => {
    expect(parseDuration(text)).toBe(parseDuration(plain));
  });

  test.each([
    ['P5M', /no fixed length.*PT5M/],
    ['P1Y', /no fixed length/],
    ['P', /such as PT5M/],
    ['P1DT', /such as PT5M/],
    ['P1H', /such as PT5M/],
  ])('%j is refused with its cause', (text, message) => {
    expect(() => parseDuration(text)).toThrow(message);
  });
});

describe('a time zone', () => {
  test.each([
    ['utc', 'UTC'],
    [' europe/paris ', 'Europe/Paris'],
    ['America/New York', 'America/New_York'],
    ['asia/kolkata', 'Asia/Kolkata'],
    ['EUROPE/KYIV', 'Europe/Kyiv'],
    ['us/eastern', 'US/Eastern'],
    ['etc/gmt+5', 'Etc/GMT+5'],
    ['america/port-au-prince', 'America/Port-au-Prince'],
  ])('%j is %s', (text, expected) => {
    expect(parseTimezone(text)).toBe(expected);
  });

  test.each(['', 'Mars/Olympus', '+02:00', 'IST', 'PST', 'Paris'])('%j is refused', (text) => {
    expect(() => parseTimezone(text)).toThrow(/IANA/);
  });
});
