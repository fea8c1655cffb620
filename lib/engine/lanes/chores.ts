/** A change takes effect in one write. A chore then brings what hangs on the lane into line, in pages. */
import { randomToken } from '../../model/stored/ids.ts';
import { keys, refOf } from '../../model/stored/keys.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { ChoreRow, HeadRow } from '../../model/stored/rows/lane.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import { type Context, followUp } from '../invocation/context.ts';

export type Chore = Omit<ChoreRow, keyof Key>;

/** The items that only this head points to. */
export function belongingsOf(head: HeadRow): Key[] {
  const { definition, secretId, subscription } = head;
  return [
    ...(typeof definition === 'string' ? [keys.definition(head, definition)] : []),
    ...(secretId === undefined ? [] : [keys.taskSecret(head, secretId)]),
    ...(subscription === undefined ? [] : [keys.subscription(head.namespace, subscription)]),
  ];
}

export function choreForEnd(head: HeadRow): Chore {
  return { ...refOf(head), prune: true, leftovers: belongingsOf(head) };
}

async function record(context: Context, chore: Chore): Promise<ChoreRow> {
  const row = {
    ...chore,
    ...keys.chore(chore, randomToken()),
    dueAt: context.clock.now(),
    rev: randomToken(),
  };
  await context.store.put(row);
  return row;
}

export async function startChore(context: Context, chore: Chore): Promise<void> {
  await context.queues.send(wakeUpFor(await record(context, chore), context.clock.now()));
}

/**
 * The chore is written before the change and started after it, so the sweeper finds it if we die between.
 * It only looks at how things are, and so is harmless where the change was never made.
 */
export async function withChore<T>(
  context: Context,
  chore: Chore | undefined,
  change: () => Promise<T>,
): Promise<T> {
  const row = chore && (await record(context, chore));
  const result = await change();
  if (row) await followUp(context, context.queues.send(wakeUpFor(row, context.clock.now())));
  return result;
}
