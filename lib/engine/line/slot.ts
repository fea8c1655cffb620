/** A lane's slots, for those who take or give up one without going on to the next waiting delivery. */
import { ttlAt } from '../../aws/items.ts';
import { CONFLICT } from '../../aws/store.ts';
import { keys, refOf } from '../../model/stored/keys.ts';
import { AT_ONCE, wakeUpFor } from '../../model/stored/messages.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { SlotRow } from '../../model/stored/rows/slot.ts';
import { DAY } from '../../model/time/duration.ts';
import { allocate, type Grant } from '../../model/transitions/slot.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';

/** A slot that nothing holds or waits for expires by itself. */
export function slotRow(
  { clock }: Context,
  ref: LaneRef,
  { holds, nextStart }: Pick<SlotRow, 'holds' | 'nextStart'>,
  dueAt: number | undefined,
): SlotRow {
  const idleAt = Math.max(clock.now(), nextStart ?? 0, ...holds.map(({ until }) => until));
  return {
    ...keys.slot(ref),
    ...refOf(ref),
    holds,
    nextStart,
    dueAt,
    ttl: dueAt === undefined ? ttlAt(idleAt + DAY) : undefined,
  };
}

export function takeSlots(
  context: Context,
  { ref, settings }: Lane,
  candidates: readonly string[],
): Promise<readonly Grant[]> {
  const { store } = context;
  return store.contend(keys.slot(ref), async () => {
    const slot = await store.get<SlotRow>(keys.slot(ref));
    const allocation = allocate(settings, slot, {
      candidates,
      released: [],
      room: candidates.length,
      now: context.clock.now(),
    });
    const taken =
      !allocation.grants.length || (await store.save(slot, slotRow(context, ref, allocation, slot?.dueAt)));
    return taken ? allocation.grants : CONFLICT;
  });
}

export async function releaseSlot(context: Context, ref: LaneRef, token: string): Promise<void> {
  const { store } = context;
  const saved = await store.contend(keys.slot(ref), async () => {
    const slot = await store.get<SlotRow>(keys.slot(ref));
    if (!slot?.holds.some((hold) => hold.token === token)) return undefined;
    const holds = slot.holds.filter((hold) => hold.token !== token);
    return (await store.save(slot, slotRow(context, ref, { ...slot, holds }, slot.dueAt))) ?? CONFLICT;
  });
  if (saved?.dueAt !== undefined) await context.queues.send(wakeUpFor(saved, AT_ONCE));
}

export async function isBusy({ store, clock }: Context, { ref, settings }: Lane): Promise<boolean> {
  const slot = settings.concurrency === true ? undefined : await store.get<SlotRow>(keys.slot(ref));
  return slot?.holds.some(({ until }) => until > clock.now()) ?? false;
}
