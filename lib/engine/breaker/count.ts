/** Tells a lane's breaker how each attempt went. An attempt that began while it was open is a probe. */
import { type BreakerLimits, breakerLimitsOf } from '../../model/contract/breaker.ts';
import type { BreakerRow } from '../../model/stored/rows/breaker.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { askedTime } from '../../model/time/backoff.ts';
import { close, countFailure, moveProbe } from '../../model/transitions/breaker.ts';
import type { Outcome } from '../../outbound/exchange.ts';
import { idsOf } from '../deliveries/report.ts';
import { type Context, logFault } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { afterAnswer, changeBreaker } from './change.ts';
import { breakerLaneOf, isBreakerOpen } from './state.ts';

const TOO_MANY_REQUESTS = 429;

function isOutage({ status }: Outcome): boolean {
  return status === undefined || status >= 500 || status === TOO_MANY_REQUESTS;
}

interface Report {
  readonly lane: Lane;
  readonly limits: BreakerLimits;
  readonly delivery: DeliveryRow;
  readonly outcome: Outcome;
}

function afterAttempt(row: BreakerRow, report: Report, now: number): BreakerRow | undefined {
  const { lane, limits, delivery, outcome } = report;
  const witness = { deliveryId: delivery.sk, eventId: delivery.eventId };
  if (!row.open) {
    if (!isOutage(outcome)) return afterAnswer(row);
    return row.gaveUp
      ? undefined
      : countFailure(row, limits, { ...witness, reason: outcome.error ?? '', now });
  }
  if (!isBreakerOpen(lane)) return undefined;
  if (!isOutage(outcome)) return close(row, `A probe was answered with ${outcome.status}`, now, witness);
  const asked = Math.min(askedTime(lane.settings, outcome.retryAfter, now) ?? 0, now + limits.maxCooldownMs);
  return asked > row.open.nextProbeAt ? moveProbe(row, asked) : undefined;
}

/**
 * True if the attempt met an outage that the breaker is waiting out, and so is to use no retry. It never throws,
 * since the attempt has yet to be recorded.
 */
export async function tellBreaker(
  context: Context,
  lane: Lane,
  delivery: DeliveryRow,
  outcome: Outcome,
): Promise<boolean> {
  const limits = breakerLimitsOf(lane.settings);
  if (!limits) return false;
  let isOpen = isBreakerOpen(lane);
  try {
    const row = await changeBreaker(context, breakerLaneOf(context, lane), (each) =>
      afterAttempt(each, { lane, limits, delivery, outcome }, context.clock.now()),
    );
    isOpen ||= row.open !== undefined;
  } catch (error) {
    logFault(context, error, idsOf(delivery));
  }
  return isOpen && isOutage(outcome);
}
