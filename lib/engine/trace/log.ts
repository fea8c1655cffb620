/** The log lines of outcomes other than a delivery. */
import { LOG_MESSAGE, type OutcomeLog } from '../../model/deployment/telemetry.ts';
import { eventOfPass } from '../../model/stored/ids.ts';
import type { Pass } from '../../model/stored/rows/event.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { Ending, Meeting, Wait } from '../../model/stored/rows/trace.ts';
import { isoTime } from '../../model/time/time.ts';
import type { Context } from '../invocation/context.ts';

const PLACES: Record<Wait['in'], string> = {
  delay: 'Delayed until',
  window: 'In a debounce window that closes at',
  batch: 'In a batch that goes by',
};

function write({ log }: Context, line: OutcomeLog): void {
  log.info(LOG_MESSAGE.outcome, { ...line });
}

export function logOutcome(
  context: Context,
  namespace: string,
  passId: string,
  met: Meeting<Ending | Wait>,
): void {
  const { taskId, forkId, outcome } = met;
  const reason =
    met.outcome === 'WAITING' ? `${PLACES[met.in]} ${isoTime(met.dueAt)}` : (met.logged ?? met.detail);
  write(context, { namespace, eventId: `evt_${eventOfPass(passId)}`, taskId, forkId, outcome, reason });
}

export function logReplaced(
  context: Context,
  { namespace, taskId, forkId }: LaneRef,
  old: Pass,
  by: Pass,
): void {
  const reason = `${by.event.id} took its place`;
  write(context, { namespace, eventId: old.event.id, taskId, forkId, outcome: 'DEBOUNCED', reason });
}
