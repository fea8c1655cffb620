/** Enabling, disabling and deleting a task or a fork. Each takes effect in one write. */
import { CONFLICT } from '../../aws/store.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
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
  // Only forks need it, but one can be made at any moment.
  const cleanUp = known.fork ? undefined : { ...known.ref, prune: false };
  return withCleanUp(context, cleanUp, () => changeLane(context, known, change));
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
