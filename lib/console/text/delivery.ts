import type { Attempt, Delivery, DeliveryStatus, WaitingFor } from '../../client/index.ts';
import { capitalized } from './errors.ts';
import type { State } from './state.ts';
import { relativeTime } from './time.ts';

export const DELIVERY_STATES: Readonly<Record<DeliveryStatus, State>> = {
  SUCCEEDED: { label: 'Succeeded', tone: 'good' },
  FAILED: { label: 'Failed', tone: 'bad' },
  SKIPPED: { label: 'Skipped', tone: 'bad' },
  PENDING: { label: 'Pending', tone: 'warn' },
  RUNNING: { label: 'Running', tone: 'busy' },
  CANCELLED: { label: 'Cancelled', tone: 'quiet' },
};

export const WAITS: Readonly<Record<Exclude<WaitingFor, 'BACKOFF'>, string>> = {
  SLOT: 'Waiting for a free slot',
  RATE_LIMIT: 'Held by the rate limit',
  ORDER: 'Waiting for an earlier delivery',
  PAUSE: 'Held while the task is paused',
  BREAKER: 'Held while the breaker is open',
  CONSUMER: 'Waiting for a consumer to pull it',
};

/** The reasons that the API gives as a code. */
const CODES = new Map([
  ['MAX-ERRORS-REACHED', 'Its task was halted after too many failures'],
  ['cancelled', 'It was cancelled by hand'],
  ['superseded', 'A newer event took its place'],
]);

export function failureOf(attempt: Attempt | undefined): string | undefined {
  return attempt?.error ? capitalized(attempt.error) : undefined;
}

function waitOf({ waitingFor, dueAt, attemptCount }: Delivery, now: number): string {
  if (waitingFor && waitingFor !== 'BACKOFF') return WAITS[waitingFor];
  if (!dueAt || Date.parse(dueAt) <= now) return 'About to start';
  return `${attemptCount ? 'Retry' : 'Starts'} ${relativeTime(dueAt, now)}`;
}

/** Why it failed or waits. It is empty for one that needs no explaining. */
export function reasonOf(delivery: Delivery, now: number): string {
  const { status, reason, attempts } = delivery;
  const failure = failureOf(attempts.at(-1));
  if (status === 'SUCCEEDED') return '';
  if (status === 'RUNNING') return failure ? `Trying again · ${failure}` : '';
  const first =
    status === 'PENDING' ? waitOf(delivery, now) : (CODES.get(reason ?? '') ?? capitalized(reason ?? ''));
  const isSaid = failure !== undefined && first.toLowerCase().includes(failure.toLowerCase());
  return [first, !isSaid && failure].filter(Boolean).join(' · ');
}
