/** Tells the notifications topic about a failed delivery: at least once, and without bodies or secrets. */
import type { Notification } from '../../model/contract/webhook-schemas.ts';
import { encodeRecord } from '../../model/stored/messages.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { isoTime } from '../../model/time/time.ts';
import { markAnnounced } from '../../model/transitions/delivery.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { haltIfDue } from './halt.ts';

async function publish(context: Context, type: Notification['type'], row: DeliveryRow): Promise<void> {
  const { namespace, taskId, forkId = null, eventId = null } = row;
  // What a rule threw may quote the body.
  const reason = row.unplanned ? 'No request could be made' : (row.reason ?? '');
  const at = isoTime(row.dueAt ?? context.clock.now());
  const notification: Notification = {
    type,
    namespace,
    taskId,
    forkId,
    deliveryId: row.sk,
    eventId,
    reason,
    at,
  };
  const message = encodeRecord(notification);
  const topics = await context.clients.topics();
  await topics.publish(context.config.get('NOTIFICATIONS_TOPIC_ARN'), message, { type, namespace, taskId });
}

export async function announce(context: Context, known: Lane | undefined, row: DeliveryRow): Promise<void> {
  // Whoever recorded the failure may have died before halting. An enable since then stands.
  const undecided = known && known.errorRound === row.unannounced?.pardon;
  const lane = undecided ? await haltIfDue(context, known, row) : known;
  await publish(context, 'delivery.failed', row);
  if (lane?.state.halt?.deliveryId === row.sk && lane.state.halt.pardon === row.unannounced?.pardon) {
    await publish(context, 'task.max-errors-reached', row);
  }
  await context.store.save(row, markAnnounced(row));
}
