/** Takes a delivery that is due to its attempt or its line, and serves the deliveries queue's messages. */
import DataLoader from 'dataloader';
import type { Store } from '../../aws/store.ts';
import { keys, laneId } from '../../model/stored/keys.ts';
import { AT_ONCE, type DeliveriesMessage } from '../../model/stored/messages.ts';
import type { HangingRow } from '../../model/stored/rows/slot.ts';
import { newGrant } from '../../model/transitions/slot.ts';
import { wakeBreaker } from '../breaker/wake.ts';
import { attempt } from './attempt.ts';
import { type Ready, readyDelivery, storedRows } from './ready.ts';
import { type Context, isRetry } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';
import { gateOf } from '../line/gate.ts';
import { hasNoLimits, letLineGo } from '../line/let-go.ts';
import { announceWaiters } from '../line/offers.ts';
import { joinLine } from '../line/park.ts';
import { readHanging, takeOverDeferred, withinShare } from '../line/share.ts';
import { wakeSlot } from '../line/wake.ts';
import { workLine } from '../line/work.ts';

type MessageOf<Type> = Extract<DeliveriesMessage, { type: Type }>;

interface Arrival {
  readonly context: Context;
  readonly ready: Ready;
}

/** A batch's deliveries for one lane come to its line together, rather than compete for the same items. */
const gatherers = new WeakMap<Store, DataLoader<Arrival, { done: Promise<void> }>>();

async function arrive(context: Context, lane: Lane, arrivals: readonly Ready[]): Promise<void> {
  if (gateOf(lane) === 'send') return workLine(context, lane, arrivals);
  const rows = await storedRows(arrivals);
  if (rows.length) await joinLine(context, lane, rows, () => announceWaiters(context, lane));
}

/** Two messages can find the same lane before and after a change. */
function lineOf(lane: Lane): string {
  return [laneId(lane.ref), gateOf(lane), lane.settings.ordered].join();
}

async function arriveTogether(arrivals: readonly Arrival[]): Promise<{ done: Promise<void> }[]> {
  const lines = new Map<string, Promise<void>>();
  return arrivals.map(({ ready: { lane } }) => {
    const id = lineOf(lane);
    const group = arrivals.filter(({ ready }) => lineOf(ready.lane) === id);
    const { context } = group.reduce((a, b) => (a.context.receives < b.context.receives ? b : a));
    // A message can come twice in one batch.
    const distinct = new Map(group.map(({ ready }) => [ready.row.sk, ready]));
    const oldestFirst = [...distinct.values()].sort((a, b) => (a.row.sk < b.row.sk ? -1 : 1));
    const done = lines.get(id) ?? arrive(context, lane, oldestFirst);
    lines.set(id, done);
    return { done };
  });
}

async function dispatch(context: Context, ready: Ready): Promise<void> {
  const { settings } = ready.lane;
  if (hasNoLimits(ready.lane)) {
    await attempt(context, ready, newGrant(settings, ready.row.sk, context.clock.now()), false);
    return;
  }
  const gatherer = gatherers.get(context.store) ?? new DataLoader(arriveTogether, { cache: false });
  gatherers.set(context.store, gatherer);
  const { done } = await gatherer.load({ context, ready });
  await done;
}

async function handleSlot(context: Context, message: MessageOf<'slot'>): Promise<void> {
  const [woken, hanging] = await Promise.all([
    wakeSlot(context, message.lane, message.at),
    context.store.get<HangingRow>(keys.hanging(message.lane)),
  ]);
  if (!woken) return;
  const { lane, wokenAt: at } = woken;
  if (hasNoLimits(lane)) return letLineGo(context, lane, at);
  await withinShare(context, { lane, hanging, message: { ...message, at }, handle }, () =>
    workLine(context, lane, [], at),
  );
}

async function handleDelivery(context: Context, message: MessageOf<'delivery'>): Promise<void> {
  const [ready, hanging] = await Promise.all([
    readyDelivery(context, message.lane, message.id, message.at),
    context.store.get<HangingRow>(keys.hanging(message.lane)),
  ]);
  if (ready) {
    await withinShare(context, { lane: ready.lane, hanging, message, handle }, () =>
      dispatch(context, ready),
    );
  } else if (isRetry(context)) {
    // An earlier try at this message may have died at the slot.
    await handleSlot(context, { type: 'slot', lane: message.lane, at: AT_ONCE });
  }
}

/** For a delivery that has just been made, on the short path. */
export async function dispatchNew(context: Context, ready: Ready): Promise<void> {
  const { lane, row } = ready;
  const message = { type: 'delivery', lane: lane.ref, id: row.sk, at: row.dueAt ?? 0 } as const;
  const hanging = await readHanging(context, lane);
  await withinShare(context, { lane, hanging, message, handle }, () => dispatch(context, ready));
}

export function handle(context: Context, message: DeliveriesMessage): Promise<void> {
  switch (message.type) {
    case 'delivery':
      return handleDelivery(context, message);
    case 'slot':
      return handleSlot(context, message);
    case 'breaker':
      return wakeBreaker(context, message.lane, message.at);
    case 'deferred':
      return takeOverDeferred(context, message.lane, handle);
    default:
      throw new Error(
        `The deliveries queue has no use for a message of type ${(message as DeliveriesMessage).type}`,
      );
  }
}
