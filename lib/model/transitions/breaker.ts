/** Every change of a breaker, as the diagram in docs/architecture.md draws it. Each answers the next row. */
import type { BreakerLimits } from '../contract/breaker.ts';
import type { BreakerNews, BreakerRow, Witness } from '../stored/rows/breaker.ts';

/** Bounds the item while the topic cannot be reached. */
const MAX_NEWS = 10;

/** Each opening and closing makes the item due, to be copied to its lane and announced. */
function changed(row: BreakerRow, news: BreakerNews): BreakerRow {
  const all = [...(row.news ?? []), news].slice(-MAX_NEWS);
  return { ...forgetFailures(row), step: row.step + 1, news: all, dueAt: news.at };
}

/** Stays closed, or closed → open if this failure completes a run that is of more than one delivery. */
export function countFailure(
  row: BreakerRow,
  limits: BreakerLimits,
  { reason, now, ...witness }: Witness & { reason: string; now: number },
): BreakerRow {
  const failures = (row.failures ?? 0) + 1;
  const isAlone = failures === 1 || row.onlyOf === witness.deliveryId;
  if (isAlone || failures < limits.failures)
    return { ...row, failures, onlyOf: isAlone ? witness.deliveryId : undefined };
  const open = { ...witness, since: now, probes: 0, nextProbeAt: now + limits.cooldownMs };
  return { ...changed(row, { ...witness, opened: true, reason, at: now }), open };
}

/** Stays closed, or given up → closed: the receiver has answered. */
export function forgetFailures(row: BreakerRow): BreakerRow {
  return { ...row, failures: undefined, onlyOf: undefined, gaveUp: undefined };
}

/** Stays open, with one more probe used. */
export function startProbe(row: BreakerRow, limits: BreakerLimits, now: number): BreakerRow {
  if (!row.open) return row;
  const probes = row.open.probes + 1;
  const nextProbeAt = now + Math.min(limits.maxCooldownMs, limits.cooldownMs * 2 ** probes);
  return { ...row, open: { ...row.open, probes, nextProbeAt } };
}

/** Stays open, with its next probe at another time. */
export function moveProbe(row: BreakerRow, nextProbeAt: number): BreakerRow {
  return { ...row, open: row.open && { ...row.open, nextProbeAt } };
}

/** Stays open, and is looked at again under limits that have changed. */
export function takeLimits(row: BreakerRow, { cooldownMs }: BreakerLimits, now: number): BreakerRow {
  return { ...moveProbe(row, Math.min(row.open?.nextProbeAt ?? now, now + cooldownMs)), dueAt: now };
}

/** Open → closed. Without a witness, the notification names the attempt that opened it. */
export function close(row: BreakerRow, reason: string, now: number, witness?: Witness): BreakerRow {
  if (!row.open) return forgetFailures(row);
  const { deliveryId, eventId } = witness ?? row.open;
  return { ...changed(row, { deliveryId, eventId, opened: false, reason, at: now }), open: undefined };
}

/** Open → given up. */
export function giveUp(row: BreakerRow, now: number): BreakerRow {
  return {
    ...close(row, 'giveUpAfter has passed, so deliveries spend their retries again', now),
    gaveUp: true,
  };
}
