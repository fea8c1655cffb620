/** Who may start an attempt on a lane now, and what that changes in the pages of its slot. */
import { ackTimeoutMs, maxInFlight, type Settings } from '../contract/definition.ts';
import { LIMITS } from '../contract/limits.ts';
import { randomToken } from '../stored/ids.ts';
import { pageOf, seatOf, withSeat } from '../stored/line-keys.ts';
import type { Hold, SlotRow } from '../stored/rows/slot.ts';
import { parseDuration, SECOND } from '../time/duration.ts';

/** Time in a lease for our own reads and writes around the attempt. */
const LEASE_MARGIN_MS = 10 * SECOND;

/** A start that the rate limit allows within this time is granted now, and waited for. */
const RATE_HORIZON_MS = 250;

export interface Grant extends Hold {
  readonly startAt: number;
}

export function newGrant(settings: Settings, deliveryId: string, startAt: number): Grant {
  const request = settings.pull ? 0 : parseDuration(settings.requestTimeout);
  const until = startAt + request + ackTimeoutMs(settings) + LEASE_MARGIN_MS;
  return { deliveryId, token: randomToken(15), startAt, until };
}

/** Also those that have run out. */
export function holdsIn(page: SlotRow): Hold[] {
  const seated = Object.entries(page).flatMap(([name, hold]) =>
    name.startsWith('seat') ? [hold as Hold] : [],
  );
  return [...seated, ...(page.holds ?? []).filter((hold) => hold !== null)];
}

export interface Occupancy {
  /** The live ones. */
  readonly holds: readonly Hold[];
  readonly nextStart: number | undefined;
}

export function isFull(settings: Settings, holds: readonly Hold[]): boolean {
  // Bounded under a rate limit alone too, since a seat's number is.
  return holds.length >= Math.min(maxInFlight(settings), LIMITS.concurrency);
}

export interface Allocation extends Occupancy {
  readonly grants: readonly Grant[];
}

export type Candidate = Pick<Hold, 'deliveryId' | 'fromLine'>;

/**
 * Seats the candidates in order, as far as the concurrency and the rate limit allow. The lowest free seats go
 * first, so those who take seats at the same time meet in one page, where all but one lose and look again.
 */
export function allocate(
  settings: Settings,
  before: Occupancy,
  candidates: readonly Candidate[],
  now: number,
): Allocation {
  const spacing = settings.rateLimit === undefined ? 0 : SECOND / settings.rateLimit;
  // A limit that has been raised takes effect now, not after the old limit's gap.
  const raised = (before.nextStart ?? now) > now + spacing + 2 * SECOND;
  let nextStart = spacing ? (raised ? now + spacing : before.nextStart) : undefined;

  const holds = [...before.holds];
  const taken = new Set(holds.map(({ token }) => seatOf(token)));
  const grants: Grant[] = [];
  let seat = 0;
  for (const { deliveryId, fromLine } of candidates) {
    const startAt = Math.max(now, nextStart ?? now);
    if (isFull(settings, holds) || startAt > now + RATE_HORIZON_MS) break;
    while (taken.has(seat)) seat++;
    const unseated = newGrant(settings, deliveryId, Math.ceil(startAt));
    const grant = { ...unseated, token: withSeat(unseated.token, seat++), fromLine };
    grants.push(grant);
    holds.push(grant);
    if (spacing) nextStart = startAt + spacing;
  }
  return { grants, holds, nextStart };
}

/** When a delivery that has been left in the line may get a seat, unless one is given up before. */
export function nextChance(settings: Settings, { holds, nextStart }: Occupancy, now: number): number {
  if (isFull(settings, holds)) return firstExpiry(holds);
  return Math.ceil(Math.max(now, (nextStart ?? now) - RATE_HORIZON_MS / 2));
}

export function firstExpiry(holds: readonly Hold[]): number {
  return Math.min(...holds.map(({ until }) => until));
}

export function pageOfGrant({ token }: Grant): number {
  return pageOf(seatOf(token) ?? 0);
}

/** Free → held. */
export function occupy(grants: readonly Grant[]): Partial<SlotRow> {
  const seats = grants.map(({ startAt: _startAt, ...hold }) => [`seat${seatOf(hold.token)}`, hold]);
  return Object.fromEntries(seats) as Partial<SlotRow>;
}

/** Idle → due, or due at another time. A slot that is due never expires. */
export function lookAgainAt(dueAt: number): Partial<SlotRow> {
  return { dueAt, ttl: undefined };
}

/** Due → idle. */
export function stopLooking(): Partial<SlotRow> {
  return { dueAt: undefined, notices: undefined, firstNotice: undefined };
}
