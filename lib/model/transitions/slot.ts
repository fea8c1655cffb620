/** Who may start an attempt on a lane now, under its `concurrency` and `rateLimit`. */
import { ackTimeoutMs, maxInFlight, type Settings } from '../contract/definition.ts';
import { LIMITS } from '../contract/limits.ts';
import { randomToken } from '../stored/ids.ts';
import type { Hold, SlotRow } from '../stored/rows/slot.ts';
import { parseDuration, SECOND } from '../time/duration.ts';

/** Time in a lease for our own reads and writes around the attempt. */
export const LEASE_MARGIN_MS = 10 * SECOND;

/** A start that the rate limit allows within this time is granted now, and waited for. */
export const RATE_HORIZON_MS = 250;

export interface Grant extends Hold {
  readonly startAt: number;
}

export function newGrant(settings: Settings, deliveryId: string, startAt: number): Grant {
  const request = settings.pull ? 0 : parseDuration(settings.requestTimeout);
  const until = startAt + request + ackTimeoutMs(settings) + LEASE_MARGIN_MS;
  return { deliveryId, token: randomToken(15), startAt, until };
}

export interface Allocation {
  readonly grants: readonly Grant[];
  readonly holds: readonly Hold[];
  readonly nextStart: number | undefined;
  /** Candidates that neither got a slot nor had one. */
  readonly left: number;
  readonly full: boolean;
}

export function allocate(
  settings: Settings,
  slot: SlotRow | undefined,
  request: { candidates: readonly string[]; released: readonly Hold[]; room: number; now: number },
): Allocation {
  const { now, released } = request;
  const holds = (slot?.holds ?? []).filter(
    (hold) => hold.until > now && !released.some(({ token }) => token === hold.token),
  );
  const unheld = [...new Set(request.candidates)].filter(
    (id) => !holds.some((hold) => hold.deliveryId === id),
  );
  const spacing = settings.rateLimit === undefined ? undefined : SECOND / settings.rateLimit;
  // A limit that has been raised takes effect now, not after the old limit's gap.
  let nextStart = spacing === undefined ? undefined : slot?.nextStart;
  if (nextStart !== undefined && spacing !== undefined && nextStart > now + spacing + 2 * SECOND)
    nextStart = now + spacing;

  // Bounded under a rate limit alone too, since the holds must fit in one item.
  const capacity = Math.min(maxInFlight(settings), LIMITS.concurrency);
  const grants: Grant[] = [];
  for (const deliveryId of unheld.slice(0, request.room)) {
    const startAt = Math.max(now, nextStart ?? now);
    if (holds.length >= capacity || startAt > now + RATE_HORIZON_MS) break;
    const grant = newGrant(settings, deliveryId, Math.ceil(startAt));
    grants.push(grant);
    holds.push({ deliveryId, token: grant.token, until: grant.until });
    if (spacing !== undefined) nextStart = startAt + spacing;
  }
  return { grants, holds, nextStart, left: unheld.length - grants.length, full: holds.length >= capacity };
}
