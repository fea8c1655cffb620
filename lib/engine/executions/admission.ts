/** What an execution changes in its lane's own row: the `repeatMax` count, and a repeat's next occurrence. */
import { keys } from '../../model/stored/keys.ts';
import type { UnjudgedRow } from '../../model/stored/rows/execution.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import { intervalOf } from '../../model/time/schedule.ts';
import type { Context } from '../invocation/context.ts';
import { isExhausted, isOverwritten, type Lane } from '../lanes/lane.ts';
import { REMEMBERED_COUNTS } from '../lanes/overwrite.ts';
import { shareWrite } from '../lanes/shared-write.ts';
import { settledState } from '../lanes/state.ts';
import { rearmOnRetry } from '../lanes/timed.ts';

/** Bounds the row. An execution that falls off the list and then comes again counts twice, never not at all. */
const MAX_ADMITTED = 500;

/** Whether an execution has been counted, or has a delivery or, with rules, at least a plan. */
export async function hasStarted({ store }: Context, { state }: Lane, id: string): Promise<boolean> {
  if (state.admitted?.includes(id)) return true;
  const [delivery, plan] = await Promise.all([
    store.get<UnjudgedRow>(keys.delivery(state.namespace, id)),
    store.get(keys.plan(state.namespace, id, 0)),
  ]);
  return plan !== undefined || (delivery !== undefined && !delivery.unjudged);
}

interface Applicant {
  readonly id: string;
  /** The pass, if an event caused the execution. */
  readonly passId: string | undefined;
  /** Asks for a place in the list even where there is nothing to count. */
  readonly listed?: boolean;
}

function counting({ state, settings, fork }: Lane, { id, passId }: Applicant): Partial<LaneRow> {
  const admitted = [...(state.admitted ?? []), id].slice(-MAX_ADMITTED);
  if (!settings.repeatMax) return { admitted };
  const passes = fork && passId !== undefined ? [...(state.counted ?? []), passId] : state.counted;
  return { admitted, used: (state.used ?? 0) + 1, counted: passes?.toSorted().slice(-REMEMBERED_COUNTS) };
}

/**
 * Counts an execution toward `repeatMax`, once, and answers the lane if it may go ahead. One write raises the
 * count and lists the id, which stays listed until the deliveries exist. So after the row has been read, an
 * execution that was counted shows either in the list or by its deliveries.
 */
export async function admit(context: Context, known: Lane, applicant: Applicant): Promise<Lane | undefined> {
  const { id, passId, listed = false } = applicant;
  const isFree = (lane: Lane): boolean =>
    (!lane.settings.repeatMax && !listed) || (passId !== undefined && isOverwritten(lane, { cause: passId }));
  if (isFree(known)) return known;
  let started = false;
  let admitted = false;
  const lane = await shareWrite(context, known, {
    async prepare(current) {
      started = await hasStarted(context, current, id);
    },
    change(current) {
      // A copy of the same message may be just ahead in this very write.
      const needsNoCount = started || isFree(current) || current.state.admitted?.includes(id) === true;
      admitted = needsNoCount || !isExhausted(current);
      return admitted && !needsNoCount ? counting(current, applicant) : undefined;
    },
  });
  return admitted ? lane : undefined;
}

function rescheduling(
  context: Context,
  lane: Lane,
  eventAt: number | undefined,
): Partial<LaneRow> | undefined {
  const interval = lane.settings.rescheduleOnEvent ? intervalOf(lane.settings) : undefined;
  if (interval === undefined || eventAt === undefined || eventAt <= (lane.state.rescheduledAt ?? 0))
    return undefined;
  const next = Math.max(eventAt, context.clock.now()) + interval;
  return { ...settledState(context, lane), anchor: next, next, rescheduledAt: eventAt };
}

/** After an execution's deliveries exist. `eventAt` is its time, if an event caused it. */
export async function completeExecution(
  context: Context,
  known: Lane,
  id: string,
  eventAt?: number,
): Promise<void> {
  const change = (lane: Lane): Partial<LaneRow> | undefined => {
    const moved = rescheduling(context, lane, eventAt);
    if (!lane.state.admitted?.includes(id)) return moved;
    return { ...moved, admitted: lane.state.admitted.filter((each) => each !== id) };
  };
  if (change(known)) await shareWrite(context, known, { change });
  else if (known.settings.repeatInterval !== undefined) await rearmOnRetry(context, known.state);
}
