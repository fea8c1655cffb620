/**
 * Writes down how a wait has ended. Each write comes before the change that ends the wait, so no crash can lose it.
 * If that change then loses a race, the trace goes by the delivery, or by the row that still waits.
 */
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import type { Delivered, Ending, EndingRow, WinnerRow } from '../../model/stored/rows/trace.ts';
import { traceKeys } from '../../model/stored/trace-keys.ts';
import type { Context } from '../invocation/context.ts';
import { settleAll } from '../invocation/parallel.ts';
import { logTtl } from '../retention.ts';
import { meeting } from './fates.ts';
import { logOutcome } from './log.ts';

interface Waiter {
  readonly passId: string;
  /** In a debounce window, the pass that opened it. */
  readonly openedBy?: string | undefined;
}

async function record(
  context: Context,
  key: Key,
  ref: LaneRef,
  passId: string,
  fate: Ending | Delivered,
): Promise<void> {
  if (fate.outcome === 'DELIVERY') return;
  const { outcome, detail } = fate;
  await context.store.put<EndingRow>({ ...key, outcome, detail, ttl: logTtl(context) });
  logOutcome(context, ref.namespace, passId, meeting(ref, fate));
}

export async function endWait(
  context: Context,
  ref: LaneRef,
  { passId, openedBy = passId }: Waiter,
  fate: Ending | Delivered,
): Promise<void> {
  const winner: WinnerRow = { ...traceKeys.winner(ref, openedBy), passId, ttl: logTtl(context) };
  await settleAll([
    record(context, traceKeys.ending(ref, passId), ref, passId, fate),
    ...(openedBy === passId ? [] : [context.store.put(winner)]),
  ]);
}

/** One item serves all the events of a batch, and the log names the last. */
export function endBatch(
  context: Context,
  ref: LaneRef,
  { execution, passId }: { readonly execution: string; readonly passId: string },
  fate: Ending | Delivered,
): Promise<void> {
  return record(context, traceKeys.batchEnding(ref.namespace, execution), ref, passId, fate);
}
