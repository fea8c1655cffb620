/** The deliveries queue: sending and retrying. */
import DataLoader from 'dataloader';
import type { Store } from '../aws/store.ts';
import { needsSlot } from '../model/contract/definition.ts';
import { keys, laneId } from '../model/stored/keys.ts';
import { AT_ONCE, type DeliveriesMessage } from '../model/stored/messages.ts';
import type { LaneRef } from '../model/stored/rows/lane.ts';
import type { SlotRow } from '../model/stored/rows/slot.ts';
import { newGrant } from '../model/transitions/slot.ts';
import { attempt } from './deliveries/attempt.ts';
import { pruneParked } from './deliveries/prune.ts';
import { readyDelivery, type Ready } from './deliveries/ready.ts';
import { type Context, isRetry } from './invocation/context.ts';
import { consumerOf } from './invocation/messages.ts';
import { readLane } from './lanes/lane.ts';
import { workLine } from './line/work.ts';

interface Arrival {
  readonly context: Context;
  readonly ready: Ready;
}

/** A batch's deliveries for one lane take their slots together, rather than compete for the same item. */
const gatherers = new WeakMap<Store, DataLoader<Arrival, { done: Promise<void> }>>();

async function workLinesTogether(arrivals: readonly Arrival[]): Promise<{ done: Promise<void> }[]> {
  const lines = new Map<string, Promise<void>>();
  return arrivals.map(({ ready: { lane } }) => {
    const id = laneId(lane.ref);
    const group = arrivals.filter(({ ready }) => laneId(ready.lane.ref) === id);
    const { context } = group.reduce((a, b) => (a.context.receives < b.context.receives ? b : a));
    const oldestFirst = group.map(({ ready }) => ready).sort((a, b) => (a.row.sk < b.row.sk ? -1 : 1));
    const done = lines.get(id) ?? workLine(context, lane, oldestFirst);
    lines.set(id, done);
    return { done };
  });
}

async function wakeSlot(context: Context, ref: LaneRef, at: number): Promise<void> {
  const [lane, slot] = await Promise.all([
    readLane(context, ref),
    context.store.get<SlotRow>(keys.slot(ref)),
  ]);
  if (!slot || (at !== slot.dueAt && at !== AT_ONCE && !isRetry(context))) return;
  if (lane) return workLine(context, lane, [], at);
  const more = await pruneParked(context, { ...ref, prune: true });
  await (more === undefined
    ? context.store.remove(slot)
    : context.queues.send({ type: 'slot', lane: ref, at: AT_ONCE }));
}

async function wakeDelivery(context: Context, ref: LaneRef, id: string, at: number): Promise<void> {
  const ready = await readyDelivery(context, ref, id, at);
  // An earlier try at this message may have died in the middle of a turn at the slot.
  if (!ready) return isRetry(context) ? wakeSlot(context, ref, AT_ONCE) : undefined;
  const { settings } = ready.lane;
  if (!needsSlot(settings)) {
    await attempt(context, ready, newGrant(settings, id, context.clock.now()), false);
    return;
  }
  const gatherer = gatherers.get(context.store) ?? new DataLoader(workLinesTogether, { cache: false });
  gatherers.set(context.store, gatherer);
  await (
    await gatherer.load({ context, ready })
  ).done;
}

export const deliveriesConsumer = consumerOf<DeliveriesMessage>((context, message) => {
  switch (message.type) {
    case 'delivery':
      return wakeDelivery(context, message.lane, message.id, message.at);
    case 'slot':
      return wakeSlot(context, message.lane, message.at);
    default:
      throw new Error(
        `The deliveries queue has no use for a message of type ${(message as DeliveriesMessage).type}`,
      );
  }
});
