/** Enabling, disabling, pausing and deleting a task or a fork. Each takes effect in one write. */
import { CONFLICT } from '../../aws/store.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import { recoverBreaker } from '../breaker/change.ts';
import { breakerLaneOf } from '../breaker/state.ts';
import type { Context } from '../invocation/context.ts';
import { cleanUpForEnd, withCleanUp } from './clean-up.ts';
import type { Lane } from './lane.ts';
import { changeLane } from './state.ts';
import { dropWakeUp } from './timed.ts';

/** Also ends `MAX-ERRORS-REACHED`, for a task's forks as well. */
export function enable(context: Context, known: Lane): Promise<Lane | undefined> {
  const now = context.clock.now();
  const change = ({ state }: Lane): Partial<LaneRow> => ({
    disabled: undefined,
    pardon: state.pardon + 1,
    ...(state.disabled && { activeSince: now, updatedAt: now }),
  });
  // For the timers of a task's forks, and for the lines that a halt has held.
  return withCleanUp(context, { ...known.ref, prune: false }, () => changeLane(context, known, change));
}

/** Deliveries are still made, and wait in their lines. A fork that has expired since it was read comes back. */
export function pause(context: Context, known: Lane): Promise<Lane | undefined> {
  return changeLane(context, known, ({ state }) =>
    state.pausedAt === undefined ? { pausedAt: context.clock.now(), expiredAt: undefined } : undefined,
  );
}

/** A fork's own pause outlasts its task's. */
export function resume(context: Context, known: Lane): Promise<Lane | undefined> {
  const change = ({ state }: Lane): Partial<LaneRow> | undefined =>
    state.pausedAt === undefined ? undefined : { pausedAt: undefined, updatedAt: context.clock.now() };
  // Also if it is not paused: an earlier try may have got that far, and its clean-up would wait for the sweeper.
  return withCleanUp(context, { ...known.ref, prune: false }, () => changeLane(context, known, change));
}

/** Ends `MAX-ERRORS-REACHED` and closes the breakers, for a task's forks as well. It leaves a disable alone. */
export async function recover(context: Context, known: Lane): Promise<Lane | undefined> {
  const lane = await withCleanUp(context, { ...known.ref, prune: false, recover: true }, () =>
    changeLane(context, known, ({ state }) => ({ pardon: state.pardon + 1 })),
  );
  if (lane) await recoverBreaker(context, breakerLaneOf(context, lane));
  return lane;
}

export async function disable(context: Context, known: Lane): Promise<Lane | undefined> {
  if (known.state.disabled) return known;
  // A fork that has expired since it was read comes back, or its next event would undo this.
  const change = ({ state }: Lane): Partial<LaneRow> | undefined =>
    state.disabled
      ? undefined
      : { disabled: true, expiredAt: undefined, epoch: state.epoch + 1, updatedAt: context.clock.now() };
  return withCleanUp(context, { ...known.ref, prune: true }, () => changeLane(context, known, change));
}

/** False if the row has changed since it was read. */
export async function removeLane(context: Context, state: LaneRow): Promise<boolean> {
  const removed = await withCleanUp(context, cleanUpForEnd(state), () => context.store.remove(state));
  if (removed) await dropWakeUp(context, state, state.armedAt);
  return removed;
}

export function deleteLane(context: Context, known: LaneRow): Promise<void> {
  return context.store.contend(known, async (fresh) => {
    const state = fresh ? await context.store.get<LaneRow>(known) : known;
    if (state?.gen !== known.gen || state.forkGen !== known.forkGen) return undefined;
    return (await removeLane(context, state)) ? undefined : CONFLICT;
  });
}
