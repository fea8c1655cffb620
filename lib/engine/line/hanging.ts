/** Which invocations a task whose attempts hang occupies, and the messages that wait for one of them. */
import { query } from '../../aws/query.ts';
import { partitions } from '../../model/stored/keys.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { DeferredRow, HangingRow } from '../../model/stored/rows/slot.ts';
import type { Context } from '../invocation/context.ts';

export function shareOf({ config }: Context): number {
  return Math.max(1, Math.floor(Number(config.get('MAX_CONCURRENCY')) / 3));
}

export function occupantsOf(
  { clock }: Context,
  row: HangingRow | undefined,
): { live: { hangs: boolean }[]; dead: string[] } {
  const names = Object.keys(row ?? {}).filter((name): name is `by${string}` => name.startsWith('by'));
  const isLive = (name: `by${string}`): boolean => (row?.[name]?.until ?? 0) > clock.now();
  return {
    live: names.filter(isLive).flatMap((name) => row?.[name] ?? []),
    dead: names.filter((name) => !isLive(name)),
  };
}

export async function readDeferred(context: Context, task: LaneRef, limit: number): Promise<DeferredRow[]> {
  return (await query<DeferredRow>(context, { partition: partitions.deferred(task), limit })).rows;
}

/** Has another invocation take on the stored messages, if there are any and the share has room for it. */
export async function handOn(context: Context, task: LaneRef, row: HangingRow | undefined): Promise<void> {
  if (occupantsOf(context, row).live.length >= shareOf(context)) return;
  if ((await readDeferred(context, task, 1)).length)
    await context.queues.send({ type: 'deferred', lane: task });
}
