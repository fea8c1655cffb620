/**
 * Starts a fork afresh. It stays the same lane, so its slot and its line hold, and its row names the overwriting
 * pass. Only work with an older cause is void, in whichever order the events are processed.
 */
import { CONFLICT } from '../../aws/store.ts';
import { timeOfUlid } from '../../model/stored/ids.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import { startSchedule } from '../../model/time/schedule.ts';
import type { Context } from '../invocation/context.ts';
import { belongingsOf, withCleanUp } from './clean-up.ts';
import { clearCounters } from './counters.ts';
import { type Lane, readLane, withState } from './lane.ts';
import { isOccurrence, saveLane } from './state.ts';

/** How many of the latest counted events a fork remembers, for an overwrite that they may have overtaken. */
export const REMEMBERED_COUNTS = 20;

export interface Overwrite {
  readonly passId: string;
  /** For a `send` key, which may not undo the owner's disable or patch. */
  readonly keepsOwnersChanges: boolean;
  /** Is shown the fork before each write, since one that the SDK repeated can look refused after it took effect. */
  readonly replacing: (before: Lane) => void;
}

/** Whether the fork dates from before this pass, and so has yet to be started afresh by it. */
export function predates({ state }: Lane, passId: string): boolean {
  return [state.origin, state.overwrittenBy].every((id = '') => id < passId);
}

/** Newer events that were counted first stay counted. If there may be more than are remembered, all do. */
function countSince({ used, counted = [] }: LaneRow, passId: string): Partial<LaneRow> {
  const newer = counted.filter((id) => id > passId);
  return { counted: newer, used: newer.length < REMEMBERED_COUNTS ? newer.length : used };
}

function withoutOwnersChanges(context: Context, fork: Lane, passId: string): Lane {
  const { state } = fork;
  const row: LaneRow = {
    ...state,
    definition: undefined,
    secretId: undefined,
    disabled: undefined,
    ...(state.disabled && { activeSince: timeOfUlid(passId) }),
    ...(state.definition !== undefined && { delayChangedAt: context.clock.now() }),
  };
  return withState(context, fork, row, {});
}

/** Clears the fork's counters, and answers it as it is to be saved: without its count, its halt and its schedule. */
async function afresh(context: Context, fork: Lane, passId: string): Promise<Lane> {
  await clearCounters(context, fork.ref, passId);
  const { state, settings } = fork;
  const now = context.clock.now();
  return withState(context, fork, {
    ...state,
    ...startSchedule(settings, now, false),
    ...countSince(state, passId),
    createdAt: now,
    updatedAt: now,
    pardon: state.pardon + 1,
    halt: undefined,
    admitted: state.admitted?.filter((id) => !isOccurrence(state, id)),
    firstScheduledAt: undefined,
    lastOccurrence: undefined,
    rescheduledAt: undefined,
  });
}

/** Undefined if the fork has gone. */
export function overwriteFork(
  context: Context,
  known: Lane,
  { passId, keepsOwnersChanges, replacing }: Overwrite,
): Promise<Lane | undefined> {
  return context.store.contend(known.state, async (fresh) => {
    const before = fresh ? await readLane(context, known.ref) : known;
    if (!before) return undefined;
    const { origin, overwrittenBy = '' } = before.state;
    if (overwrittenBy >= passId || origin === passId) return before;
    replacing(before);
    const base = keepsOwnersChanges ? before : withoutOwnersChanges(context, before, passId);
    // A fork that a newer event has made is fresh already, but an older one may have reached it since.
    const next = predates(before, passId) ? await afresh(context, base, passId) : before;
    const marked = withState(context, next, { ...next.state, overwrittenBy: passId });
    const cleanUp = { ...before.ref, prune: true, leftovers: belongingsOf(before.state) };
    return (await withCleanUp(context, cleanUp, () => saveLane(context, before.state, marked))) ?? CONFLICT;
  });
}
