/** The log lines, metrics and counters of a delivery's changes. */
import type { DeliveryStatus, ExecutionType } from '../../model/contract/status.ts';
import {
  type AttemptLog,
  LOG_MESSAGE,
  type LogIds,
  type MetricName,
} from '../../model/deployment/telemetry.ts';
import { origin } from '../../model/request/target.ts';
import type { Attempt, DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { isoTime } from '../../model/time/time.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';

const METRIC_OF: Partial<Record<DeliveryStatus, MetricName>> = {
  SUCCEEDED: 'DeliveriesSucceeded',
  FAILED: 'DeliveriesFailed',
  CANCELLED: 'DeliveriesCancelled',
  SKIPPED: 'DeliveriesSkipped',
};

export function executionTypeOf({ eventId, eventCount }: DeliveryRow): ExecutionType {
  return (eventId ?? eventCount) === undefined ? 'SCHEDULED' : 'EVENT';
}

export function idsOf({ namespace, eventId, taskId, forkId, sk }: DeliveryRow): LogIds {
  return { namespace, eventId, taskId, forkId, deliveryId: sk };
}

/** For a delivery that may have ended without an attempt. */
export function reportEnd({ log, meter, tally, clock }: Context, row: DeliveryRow): void {
  const { status, reason = '' } = row;
  const metric = METRIC_OF[status];
  if (!metric) return;
  meter.count(metric);
  log.info(LOG_MESSAGE.delivery, { ...idsOf(row), status, reason });
  if (status !== 'FAILED') return;
  tally.failed(row);
  tally.error(row, executionTypeOf(row), clock.now(), reason);
}

export function reportAttempt(
  { log, meter, tally, clock }: Context,
  lane: Lane | undefined,
  row: DeliveryRow,
  attempt: Attempt,
): void {
  const { status, dueAt, url } = row;
  const { number, startedAt, durationMs, error } = attempt;
  const line: AttemptLog = {
    ...idsOf(row),
    attempt: number,
    method: row.method,
    target: row.destination ?? (url === undefined || lane?.settings.pull ? 'pull' : origin(url)),
    durationMs: durationMs ?? 0,
    responseStatus: attempt.status,
    error,
    status,
    retryAt: status === 'PENDING' && dueAt !== undefined ? isoTime(dueAt) : undefined,
  };
  log.info(LOG_MESSAGE.attempt, { ...line });
  const metric = METRIC_OF[status];
  if (metric) meter.count(metric);
  if (durationMs !== undefined) meter.sample('AttemptDuration', durationMs);
  if (!lane) return;
  tally.response(row, attempt);
  if (error !== undefined) tally.error(row, executionTypeOf(row), startedAt, error);
  if (status === 'SUCCEEDED') tally.succeeded(row, lane.errorRound, clock.now());
}
