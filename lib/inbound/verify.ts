/** The checks that providers share. Each throws a `Rejection`. */
import { createHmac, hash, timingSafeEqual } from 'node:crypto';
import { formatDuration, parseDuration } from '../model/time/duration.ts';
import { epochMs } from '../model/time/time.ts';
import { type Arrival, Rejection } from './provider.ts';

const DEFAULT_TOLERANCE = '5m';

export function headerOf({ headers }: Arrival, name: string): string | undefined {
  return (Object.hasOwn(headers, name) && headers[name]?.trim()) || undefined;
}

export function requireHeader(arrival: Arrival, name: string): string {
  const value = headerOf(arrival, name);
  if (value === undefined) throw new Rejection(`The ${name} header is missing`);
  return value;
}

export function hmac(algorithm: string, key: string | Buffer, ...parts: (string | Buffer)[]): Buffer {
  return parts.reduce((state, part) => state.update(part), createHmac(algorithm, key)).digest();
}

/** Hashing first hides the length as well as the content. */
function equalInConstantTime(a: string, b: string): boolean {
  return timingSafeEqual(hash('sha256', a, 'buffer'), hash('sha256', b, 'buffer'));
}

export function secretsOf({ settings }: Arrival): string[] {
  return [settings.secret, settings.previousSecret].filter((secret) => typeof secret === 'string');
}

/** One of `offered` must be what `expect` makes of the secret, or of the previous one. */
export function requireMatch(
  arrival: Arrival,
  offered: readonly string[],
  expect: (secret: string) => string | string[],
  what = 'signature',
): void {
  const expected = secretsOf(arrival).flatMap((secret) => expect(secret));
  if (!expected.some((good) => offered.some((candidate) => equalInConstantTime(good, candidate)))) {
    throw new Rejection(`The ${what} does not match the source's secret`);
  }
}

/** Call it after the signature has matched, so that a wrong secret is not reported as a wrong clock. */
export function requireFresh({ settings, now }: Arrival, timestamp: string): void {
  const count = Number(timestamp);
  const time = Number.isNaN(count) ? Date.parse(timestamp) : epochMs(count);
  if (Number.isNaN(time)) throw new Rejection('The timestamp is not a time');
  const tolerance = parseDuration(settings.tolerance ?? DEFAULT_TOLERANCE);
  if (Math.abs(now - time) > tolerance) {
    throw new Rejection(
      `The timestamp is more than ${formatDuration(tolerance)} ${time < now ? 'old' : 'in the future'}`,
    );
  }
}
