/** What an execution changes in its lane's own row: the `repeatMax` count, and a repeat's next occurrence. */
import { intervalMs } from '../../model/contract/definition.ts';
import { keys } from '../../model/stored/keys.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import type { Context } from '../invocation/context.ts';
import { isExhausted, type Lane } from '../lanes/lane.ts';
import { changeLane, settledState } from '../lanes/state.ts';
import { rearmOnRetry } from '../lanes/timed.ts';

/** Bounds the row. An execution that falls off the list and then comes again counts twice, never not at all. */
const MAX_ADMITTED = 500;

/** Whether an execution has been counted, or has a delivery or, with rules, at least a plan. */
export async function hasStarted({ store }: Context, { state }: Lane, id: string): Promise<boolean> {
  if (state.admitted?.includes(id)) return true;
  const traces = await Promise.all([
    store.get(keys.delivery(state.namespace, id)),
    store.get(keys.plan(state.namespace, id, 0)),
  ]);
  return traces.some(Boolean);
}

/**
 * Counts an execution toward `repeatMax`, once, and answers the lane if it may go ahead. One write raises the
 * count and lists the id, which stays listed until the deliveries exist. So after the row has been read, an
 * execution that was counted shows either in the list or by its deliveries. `listed` asks for the list alone.
 */
export async function admit(
  context: Context,
  known: Lane,
  id: string,
  listed: boolean,
): Promise<Lane | undefined> {
  if (!known.settings.repeatMax && !listed) return known;
  let admitted = false;
  const lane = await changeLane(context, known, async (current) => {
    const { state, settings } = current;
    admitted = true;
    if ((!settings.repeatMax && !listed) || (await hasStarted(context, current, id))) return undefined;
    admitted = !isExhausted(current);
    if (!admitted) return undefined;
    const used = settings.repeatMax ? (state.used ?? 0) + 1 : state.used;
    return { used, admitted: [...(state.admitted ?? []), id].slice(-MAX_ADMITTED) };
  });
  return admitted ? lane : undefined;
}

function rescheduling(
  context: Context,
  lane: Lane,
  eventAt: number | undefined,
): Partial<LaneRow> | undefined {
  const interval = lane.settings.rescheduleOnEvent ? intervalMs(lane.settings) : undefined;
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
  if (change(known)) await changeLane(context, known, change);
  else if (known.settings.repeatInterval !== undefined) await rearmOnRetry(context, known.state);
}
