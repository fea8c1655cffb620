/**
 * Holds a task whose attempts hang to a share of the delivery function's invocations, across all of its forks.
 *
 * An invocation with an attempt that has hung for a second enters itself in the task's row, and while there is
 * such an entry every other that works for the task does too. One that finds the share used up stores its message
 * and returns. Those inside take the stored messages on beside their own, so the task loses invocations and not
 * attempts. A task whose receiver answers within the second writes nothing here.
 *
 * A stored message is only a hint: its delivery or its slot is still due, so the sweeper makes up for a lost one.
 */
import { ttlAt } from '../../aws/items.ts';
import type { Store } from '../../aws/store.ts';
import { maxInFlight } from '../../model/contract/definition.ts';
import { digest, timePrefix } from '../../model/stored/ids.ts';
import { keys, laneId, partitions, taskRefOf } from '../../model/stored/keys.ts';
import { type DeliveriesMessage, encodeMessage } from '../../model/stored/messages.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { DeferredRow, HangingRow } from '../../model/stored/rows/slot.ts';
import { DAY, SECOND } from '../../model/time/duration.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { handOn, shareOf } from './hanging.ts';
import { type Handler, Occupant } from './occupant.ts';

const HANGING_MS = SECOND;

function canExceedShare(context: Context, { task, settings }: Lane): boolean {
  return !settings.pull && (task.row.forked === true || maxInFlight(settings) > shareOf(context));
}

/** Spares the read for a lane that cannot exceed its share. */
export async function readHanging(context: Context, lane: Lane): Promise<HangingRow | undefined> {
  return canExceedShare(context, lane) ? context.store.get<HangingRow>(keys.hanging(lane.ref)) : undefined;
}

const occupants = new WeakMap<Store, Map<string, Occupant>>();

function occupantFor(context: Context, ref: LaneRef, handle: Handler): Occupant {
  const task = taskRefOf(ref);
  const own = occupants.get(context.store) ?? new Map<string, Occupant>();
  const present = own.get(laneId(task));
  const occupant = present && !present.left ? present : new Occupant(context, task, handle);
  occupants.set(context.store, own.set(laneId(task), occupant));
  return occupant;
}

export interface ShareRequest {
  readonly lane: Lane;
  readonly hanging: HangingRow | undefined;
  /** What to store, and how to handle it later, if there is no room. */
  readonly message: DeliveriesMessage & { readonly at: number };
  readonly handle: Handler;
}

/** Does `work`, which starts attempts, here or leaves it to an invocation that the task has already. */
export async function withinShare(
  context: Context,
  request: ShareRequest,
  work: () => Promise<void>,
): Promise<void> {
  const { lane, hanging, message, handle } = request;
  if (!canExceedShare(context, lane)) return work();
  if (await occupantFor(context, lane.ref, handle).run(hanging, work)) return;
  const text = encodeMessage(message);
  const { store, clock } = context;
  const key = { pk: partitions.deferred(lane.ref), sk: timePrefix(message.at) + digest(16, text) };
  await store.put<DeferredRow>({ ...key, message: text, ttl: ttlAt(clock.now() + DAY) });
  // Whoever has left since the row was read may have looked too early.
  await handOn(context, taskRefOf(lane.ref), await store.get<HangingRow>(keys.hanging(lane.ref)));
}

export function takeOverDeferred(context: Context, task: LaneRef, handle: Handler): Promise<void> {
  return occupantFor(context, task, handle).takeOver();
}

/** An invocation must not return while it is sending what it has taken on. */
export async function finishShares({ store }: Context): Promise<void> {
  await Promise.all([...(occupants.get(store)?.values() ?? [])].map((occupant) => occupant.finish()));
}

/** Waits for a receiver, and notes if that hangs. */
export async function watchForHang<T>(context: Context, { ref }: Lane, answer: Promise<T>): Promise<T> {
  const occupant = occupants.get(context.store)?.get(laneId(taskRefOf(ref)));
  const timer = occupant && setTimeout(() => occupant.noteHang(), HANGING_MS);
  try {
    return await answer;
  } finally {
    clearTimeout(timer);
  }
}
