/** Records how an attempt ended. Only the holder of the lease's token can. */
import { CONFLICT } from '../../aws/store.ts';
import { arm } from '../../aws/timers.ts';
import { keys } from '../../model/stored/keys.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { Attempt, AttemptRow, DeliveryRow, Lease } from '../../model/stored/rows/delivery.ts';
import { retrySpanMs, retryWaitMs } from '../../model/time/backoff.ts';
import type { Outcome } from '../../outbound/exchange.ts';
import { type Context, followUp } from '../invocation/context.ts';
import { type Lane, readLane, voidReason, wants } from '../lanes/lane.ts';
import { logTtl } from '../retention.ts';
import { haltIfDue } from './halt.ts';
import { executionTypeOf, reportAttempt } from './report.ts';

const GONE = 410;

/** An attempt that we lost uses up no retry, but a request that kills its worker must not go round for ever. */
const MAX_LOSSES = 10;

export interface Ending extends Outcome {
  readonly startedAt?: number;
  /** Its worker died or stalled, so nobody knows what the receiver saw. */
  readonly lost?: true;
}

function verdict(
  context: Context,
  lane: Lane | undefined,
  row: DeliveryRow,
  ending: Ending,
): Partial<DeliveryRow> {
  const now = context.clock.now();
  const finished = { dueAt: undefined, ttl: logTtl(context) };
  if (ending.error === undefined) return { ...finished, status: 'SUCCEEDED' };
  if (!wants(lane, row) || row.cancelling !== undefined) {
    return { ...finished, status: 'CANCELLED', reason: row.cancelling ?? voidReason(lane) };
  }
  const halts = ending.status === GONE;
  const failed = {
    ...finished,
    status: 'FAILED',
    reason: ending.error,
    dueAt: now,
    unannounced: { halts, pardon: lane.errorRound },
  } as const;
  if (ending.lost) {
    const losses = (row.losses ?? 0) + 1;
    return losses < MAX_LOSSES ? { status: 'PENDING', losses, dueAt: now } : failed;
  }
  const failures = (row.failures ?? 0) + 1;
  if (halts || failures > lane.settings.retryLimit) return failed;
  return {
    status: 'PENDING',
    failures,
    dueAt: now + retryWaitMs(lane.settings, failures, ending.retryAfter, now),
  };
}

function attemptOf({ clock }: Context, row: DeliveryRow, lease: Lease, ending: Ending): Attempt {
  const { startedAt = lease.startedAt, status, headers, body, error, lost } = { ...lease.reply, ...ending };
  const durationMs = lost ? undefined : Math.max(0, clock.now() - startedAt);
  return { number: (row.last?.number ?? 0) + 1, startedAt, durationMs, status, headers, body, error };
}

/** Moves the attempt before this one to an item of its own, which keeps the delivery's item small. */
async function archive(
  context: Context,
  lane: Lane | undefined,
  { namespace, sk, last }: DeliveryRow,
): Promise<void> {
  if (!last) return;
  const ttl = logTtl(context, lane && retrySpanMs(lane.settings));
  await context.store.put<AttemptRow>({ ...keys.attempt(namespace, sk, last.number), ...last, ttl });
}

/** Answers the delivery, or undefined if the lease that `known` shows has been lost. */
export async function conclude(
  context: Context,
  knownLane: Lane | undefined,
  known: DeliveryRow,
  ending: Ending,
): Promise<DeliveryRow | undefined> {
  const { store, tally } = context;
  const { lease } = known;
  if (!lease) return undefined;
  const last = attemptOf(context, known, lease, ending);
  // The task may have been changed or disabled during the attempt, which matters only if there is to be another.
  const [lane] = await Promise.all([
    ending.error === undefined ? knownLane : readLane(context, known),
    archive(context, knownLane, known),
  ]);
  const saved = await store.contend(known, async (fresh) => {
    const row = fresh ? await store.get<DeliveryRow>(known) : known;
    // Whoever saw the lease run out did not see it being opened for an acknowledgement.
    if (row?.lease?.token !== lease.token || (ending.lost && row.lease.open)) return undefined;
    const released = { last, lease: undefined, cancelling: undefined, uncounted: undefined };
    return (
      (await store.save<DeliveryRow>(row, { ...row, ...released, ...verdict(context, lane, row, ending) })) ??
      CONFLICT
    );
  });
  if (!saved) return undefined;
  if (known.uncounted && lane) tally.execution(saved, executionTypeOf(saved), last.startedAt);
  reportAttempt(context, lane, saved, last);
  if (lane && saved.status === 'FAILED') {
    await tally.flush(lane.ref);
    await followUp(context, haltIfDue(context, lane, saved));
  }
  if (saved.dueAt !== undefined) await followUp(context, arm(context, wakeUpFor(saved, saved.dueAt)));
  return saved;
}
