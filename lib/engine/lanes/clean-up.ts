/** A change takes effect in one write. A clean-up then brings what hangs on the lane into line, in pages. */
import { keyText } from '../../aws/items.ts';
import { randomToken } from '../../model/stored/ids.ts';
import { keys, refOf } from '../../model/stored/keys.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { CleanUpRow, LaneRow } from '../../model/stored/rows/lane.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import { type Context, followUp } from '../invocation/context.ts';

export type CleanUp = Omit<CleanUpRow, keyof Key>;

export function subscriptionsOf({ subscription, moreSubscriptions = [] }: LaneRow): string[] {
  return subscription === undefined ? [] : [subscription, ...moreSubscriptions];
}

/** The items that only this lane's row points to. */
export function belongingsOf(state: LaneRow): Key[] {
  const { definition, secretId } = state;
  return [
    ...(typeof definition === 'string' ? [keys.definition(state, definition)] : []),
    ...(secretId === undefined ? [] : [keys.taskSecret(state, secretId)]),
    ...subscriptionsOf(state).map((sk) => keys.subscription(state.namespace, sk)),
  ];
}

export function exceptFor(items: readonly Key[], kept: readonly Key[]): Key[] {
  const names = new Set(kept.map(keyText));
  return items.filter((key) => !names.has(keyText(key)));
}

export function cleanUpForEnd(state: LaneRow): CleanUp {
  return { ...refOf(state), prune: true, leftovers: belongingsOf(state) };
}

async function record(context: Context, cleanUp: CleanUp): Promise<CleanUpRow> {
  const row = {
    ...cleanUp,
    ...keys.cleanUp(cleanUp, randomToken()),
    dueAt: context.clock.now(),
    rev: randomToken(),
  };
  await context.store.put(row);
  return row;
}

export async function startCleanUp(context: Context, cleanUp: CleanUp): Promise<void> {
  await context.queues.send(wakeUpFor(await record(context, cleanUp), context.clock.now()));
}

/**
 * The clean-up is written before the change and started after it, so the sweeper finds it if we die between.
 * It only looks at how things are, and so is harmless where the change was never made.
 */
export async function withCleanUp<T>(
  context: Context,
  cleanUp: CleanUp | undefined,
  change: () => Promise<T>,
): Promise<T> {
  const row = cleanUp && (await record(context, cleanUp));
  const result = await change();
  if (row) await followUp(context, context.queues.send(wakeUpFor(row, context.clock.now())));
  return result;
}
