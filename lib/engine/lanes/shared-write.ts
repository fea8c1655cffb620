/** Lets the messages of one invocation change a lane's row in one write, where each would make its own. */
import { CONFLICT, type Store } from '../../aws/store.ts';
import { laneId } from '../../model/stored/keys.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import { SECOND } from '../../model/time/duration.ts';
import type { Context } from '../invocation/context.ts';
import { type Lane, readLane, withState } from './lane.ts';
import { saveLane } from './state.ts';

const MAX_PAUSE_MS = 8 * SECOND;

/** Left for the rest of the invocation's work. */
const RESERVE_MS = 30 * SECOND;

export interface Step {
  /** Reads what `change` will need, after the row has been read. All the steps do so at once. */
  readonly prepare?: (lane: Lane) => Promise<void>;
  /** Sees the changes of the steps before it. It runs again if the write loses a conflict. */
  readonly change: (lane: Lane) => Partial<LaneRow> | undefined;
}

interface Group {
  readonly steps: Step[];
  readonly written: Promise<Lane | undefined>;
}

/** By invocation and lane: the write that has not begun, and so can still be joined. */
const gathering = new WeakMap<Store, Map<string, Group>>();

async function applyAll(
  context: Context,
  lane: Lane,
  steps: readonly Step[],
): Promise<Lane | undefined | typeof CONFLICT> {
  await Promise.all(steps.map(async ({ prepare }) => prepare?.(lane)));
  let changed = lane;
  for (const { change } of steps) {
    const fields = change(changed);
    if (fields) changed = withState(context, changed, { ...changed.state, ...fields });
  }
  return changed === lane ? lane : ((await saveLane(context, lane.state, changed)) ?? CONFLICT);
}

/**
 * Every conflict is another invocation's success, so this goes on while there is time. The pause is measured in
 * tries, which spreads the contenders out however slowly the table is answering.
 */
async function persist(
  context: Context,
  known: Lane,
  fresh: boolean,
  steps: readonly Step[],
): Promise<Lane | undefined | typeof CONFLICT> {
  const { clock, timeLeft } = context;
  for (let conflicts = 0; ; conflicts++) {
    const startedAt = clock.now();
    const lane = fresh || conflicts ? await readLane(context, known.ref) : known;
    const result = lane && (await applyAll(context, lane, steps));
    if (result !== CONFLICT || timeLeft() < RESERVE_MS) return result;
    const tries = Math.min(2 ** conflicts, 32);
    await clock.sleep(Math.random() * Math.min(MAX_PAUSE_MS, (clock.now() - startedAt) * tries));
  }
}

/** Like `changeLane`. Undefined if the lane has gone. */
export function shareWrite(context: Context, known: Lane, step: Step): Promise<Lane | undefined> {
  const groups = gathering.get(context.store) ?? new Map<string, Group>();
  gathering.set(context.store, groups);
  const name = laneId(known.ref);
  const open = groups.get(name);
  if (open) {
    open.steps.push(step);
    return open.written;
  }
  const steps = [step];
  const write = (): Promise<Lane | undefined> =>
    context.store.contend(known.state, (fresh) => {
      if (groups.get(name)?.steps === steps) groups.delete(name);
      return persist(context, known, fresh, steps);
    });
  // The messages of a batch read the row in one request, so they all get here within a moment.
  const written = context.clock.sleep(0).then(write);
  groups.set(name, { steps, written });
  return written;
}
