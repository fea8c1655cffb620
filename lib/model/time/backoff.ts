import type { Settings } from '../contract/definition.ts';
import { parseDuration, SECOND } from './duration.ts';

const JITTER = 0.2;
const HTTP_DATE = /^[A-Za-z]{3,9},? .*\d\d:\d\d:\d\d/;

/** Seconds or an HTTP date. Anything else asks for nothing. */
function retryAfterMs(header: string | undefined, now: number): number {
  const text = header?.trim() ?? '';
  if (/^\d+$/.test(text)) return Number(text) * SECOND;
  if (!HTTP_DATE.test(text)) return 0;
  // The oldest of HTTP's three date forms has no zone, and means GMT.
  return Date.parse(/GMT|UTC|[+-]\d{4}$/.test(text) ? text : `${text} GMT`) - now || 0;
}

/** The time that a `Retry-After` asks for, within the task's longest wait. */
export function askedTime(
  { retryMaxDelay }: Pick<Settings, 'retryMaxDelay'>,
  retryAfter: string | undefined,
  now: number,
): number | undefined {
  const waitMs = Math.min(parseDuration(retryMaxDelay), retryAfterMs(retryAfter, now));
  return waitMs > 0 ? now + Math.ceil(waitMs) : undefined;
}

/**
 * The wait after the given number of failures. By default: 5 s, 20 s, 80 s, 5 min, 21 min, 85 min, 5.7 h,
 * 12 h and 12 h, or about 31 hours in all.
 */
export function retryWaitMs(
  settings: Pick<Settings, 'retryDelay' | 'retryFactor' | 'retryMaxDelay'>,
  failures: number,
  retryAfter: string | undefined,
  now: number,
): number {
  const cap = parseDuration(settings.retryMaxDelay);
  const backoff = Math.min(cap, parseDuration(settings.retryDelay) * settings.retryFactor ** (failures - 1));
  const asked = (askedTime(settings, retryAfter, now) ?? now) - now;
  return Math.ceil(Math.max(asked, backoff * (1 + JITTER * Math.random())));
}

/** No delivery under these settings goes on retrying for longer. */
export function retrySpanMs(settings: Settings): number {
  return settings.retryLimit * parseDuration(settings.retryMaxDelay) * (1 + JITTER);
}
