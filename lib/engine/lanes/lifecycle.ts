/** Enabling, disabling and deleting a task or a fork. Each takes effect in one write. */
import { CONFLICT } from '../../aws/store.ts';
import type { HeadRow } from '../../model/stored/rows/lane.ts';
import type { Context } from '../invocation/context.ts';
import { choreForEnd, withChore } from './chores.ts';
import { changeHead } from './heads.ts';
import type { Lane } from './lane.ts';
import { dropWakeUp } from './timed.ts';

/** Also ends `MAX-ERRORS-REACHED`, for a task's forks as well. */
export function enable(context: Context, known: Lane): Promise<Lane | undefined> {
  const now = context.clock.now();
  const change = ({ head }: Lane): Partial<HeadRow> => ({
    disabled: undefined,
    pardon: head.pardon + 1,
    ...(head.disabled && { activeSince: now, updatedAt: now }),
  });
  // Only forks need it, but one can be made at any moment.
  const chore = known.fork ? undefined : { ...known.ref, prune: false };
  return withChore(context, chore, () => changeHead(context, known, change));
}

export async function disable(context: Context, known: Lane): Promise<Lane | undefined> {
  if (known.head.disabled) return known;
  const change = ({ head }: Lane): Partial<HeadRow> | undefined =>
    head.disabled ? undefined : { disabled: true, epoch: head.epoch + 1, updatedAt: context.clock.now() };
  return withChore(context, { ...known.ref, prune: true }, () => changeHead(context, known, change));
}

/** False if the row has changed since it was read. */
export async function removeHead(context: Context, head: HeadRow): Promise<boolean> {
  const removed = await withChore(context, choreForEnd(head), () => context.store.remove(head));
  if (removed) await dropWakeUp(context, head, head.armedAt);
  return removed;
}

export function deleteLane(context: Context, known: HeadRow): Promise<void> {
  return context.store.contend(known, async (fresh) => {
    const head = fresh ? await context.store.get<HeadRow>(known) : known;
    if (head?.gen !== known.gen || head.forkGen !== known.forkGen) return undefined;
    return (await removeHead(context, head)) ? undefined : CONFLICT;
  });
}
