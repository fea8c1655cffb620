/** The retry of a delivery that never had a request, because a rule failed or its body could not be encoded. */
import { keys } from '../../model/stored/keys.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import { failToPlan, givePayload } from '../../model/transitions/delivery.ts';
import { cancelDelivery } from '../deliveries/cancel.ts';
import { createDelivery } from '../deliveries/create.ts';
import { reportEnd } from '../deliveries/report.ts';
import { openEvent } from '../events/open.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { readLane, voidReason, wants } from '../lanes/lane.ts';
import { logTtl } from '../retention.ts';
import { planOf } from './plan.ts';

export async function replan(context: Context, ref: LaneRef, id: string): Promise<void> {
  const row = await context.store.get<DeliveryRow>(keys.delivery(ref.namespace, id));
  if (!row?.unplanned || row.status !== 'PENDING') return;
  const lane = await readLane(context, row);
  if (!wants(lane, row)) {
    await cancelDelivery(context, row, voidReason(lane, row));
    return;
  }
  const { event, round } = row.unplanned;
  const { plan } = await planOf(context, lane, {
    id,
    event: event && (await openEvent(context, event)),
    round,
  });
  const now = context.clock.now();
  let next: DeliveryRow;
  if ('payloads' in plan) {
    const [first, ...others] = plan.payloads;
    if (!first) {
      await cancelDelivery(context, row, 'the rules returned no request');
      return;
    }
    // The others first: once this row has its request, nothing leads back here.
    const execution = { id, lane, event, dueAt: now, uncounted: false };
    await inParallel(others, (payload, index) => createDelivery(context, execution, payload, index + 1));
    next = givePayload(row, first, now);
  } else {
    next = failToPlan(row, plan.error, logTtl(context));
  }
  const saved = await context.store.save(row, next);
  if (!saved) return;
  reportEnd(context, saved);
  await context.queues.send(wakeUpFor(saved, now));
}
