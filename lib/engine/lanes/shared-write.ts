/** Lets the messages of one invocation change a lane's row in one write, where each would make its own. */
import type { Store } from '../../aws/store.ts';
import { laneId } from '../../model/stored/keys.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import type { Context } from '../invocation/context.ts';
import { type Lane, withState } from './lane.ts';
import { changeLane } from './state.ts';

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

async function applyAll(context: Context, lane: Lane, steps: readonly Step[]): Promise<LaneRow | undefined> {
  await Promise.all(steps.map(async ({ prepare }) => prepare?.(lane)));
  let changed = lane;
  for (const { change } of steps) {
    const fields = change(changed);
    if (fields) changed = withState(context, changed, { ...changed.state, ...fields });
  }
  return changed === lane ? undefined : changed.state;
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
  const close = (): void => void (groups.get(name)?.steps === steps && groups.delete(name));
  const write = (): Promise<Lane | undefined> =>
    changeLane(context, known, (lane) => {
      close();
      return applyAll(context, lane, steps);
    });
  // The messages of a batch read the row in one request, so they all get here within a moment.
  const written = context.clock.sleep(0).then(write).finally(close);
  groups.set(name, { steps, written });
  return written;
}
