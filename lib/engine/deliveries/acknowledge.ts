import { Problem } from '../../model/contract/errors.ts';
import { sha256 } from '../../model/stored/ids.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { type Context, followUp } from '../invocation/context.ts';
import { readLane } from '../lanes/lane.ts';
import { dropWakeUp } from '../lanes/timed.ts';
import { releaseSeat } from '../line/release.ts';
import { conclude } from './conclude.ts';

/** Ends the attempt that the receipt was given for: as a success, or with `error` as a failure. */
export async function acknowledge(
  context: Context,
  row: DeliveryRow,
  receipt: string,
  error?: string,
): Promise<DeliveryRow> {
  const { lease } = row;
  // Digests, so that the time taken says nothing about the token.
  const live = lease && sha256(lease.token) === sha256(receipt) && context.clock.now() < lease.until;
  const lane = await readLane(context, row);
  const saved = live ? await conclude(context, lane, row, { error }) : undefined;
  // Also for a stale receipt, whose first use may have died before this.
  if (!saved || lease?.slot) await followUp(context, releaseSeat(context, lane, row, receipt));
  if (!saved) throw new Problem(409, 'This receipt is stale: its attempt has ended.');
  await dropWakeUp(context, row, lease?.until);
  return saved;
}
