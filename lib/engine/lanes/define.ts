/** Stores a task's or a fork's new definition. What the head will point to is written before the head. */
import { keyText } from '../../aws/items.ts';
import type { Settings } from '../../model/contract/definition.ts';
import type { TaskChange } from '../../model/contract/task-change.ts';
import { randomToken } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import type { SecretRow } from '../../model/stored/rows/access.ts';
import type { HeadRow, LaneRef } from '../../model/stored/rows/lane.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import { DAY } from '../../model/time/duration.ts';
import { startSchedule, timingOf } from '../../model/time/schedule.ts';
import { type Context, followUp } from '../invocation/context.ts';
import { belongingsOf, type Chore, withChore } from './chores.ts';
import { storeDefinition } from './definitions.ts';
import { saveHead } from './heads.ts';
import { type Lane, laneOf, withHead } from './lane.ts';
import { subscribe } from './subscriptions.ts';

function blankTask(context: Context, ref: LaneRef): Lane {
  const now = context.clock.now();
  const times = { createdAt: now, updatedAt: now, activeSince: now };
  const row = { ...keys.task(ref.namespace, ref.taskId), ...ref, ...times, edition: 0, epoch: 0, pardon: 0 };
  return laneOf(context, { row, definition: {} });
}

async function storeSecret(
  context: Context,
  head: HeadRow,
  { signingSecret }: TaskChange,
): Promise<string | undefined> {
  if (signingSecret === undefined) return head.secretId;
  if (signingSecret === null) return undefined;
  const id = randomToken(12);
  await context.store.put<SecretRow>({ ...keys.taskSecret(head, id), secret: signingSecret });
  return id;
}

function waitOf({ eventDelayValue, eventDelayUnit, eventDelayDebounce }: Settings): string {
  return [eventDelayValue, eventDelayUnit, eventDelayDebounce].join();
}

function choreFor(before: Lane, after: Lane): Chore | undefined {
  const differs = (view: (settings: Settings) => unknown[]): boolean =>
    view(before.settings).join() !== view(after.settings).join();
  const flow = differs((each) => [each.concurrency, each.rateLimit, each.pull]);
  const time = differs((each) => [
    timingOf(each),
    each.repeatMax,
    each.noBefore,
    each.noAfter,
    each.repeatInterval,
  ]);
  return flow || (time && before.head.forked) ? { ...before.ref, prune: false } : undefined;
}

/** They outlast the head by a day, for whoever has just read it. */
async function retireBelongings(
  context: Context,
  unused: readonly Key[],
  kept: readonly Key[],
): Promise<void> {
  const names = new Set(kept.map(keyText));
  const gone = unused.filter((key) => !names.has(keyText(key)));
  await Promise.all(gone.map((key) => context.store.expire(key, context.clock.now() + DAY)));
}

/**
 * `target` is the lane as it was read, or the ref of a task to make. `restart` begins the schedule and the
 * `repeatMax` allowance again. Undefined if the row has changed meanwhile.
 */
export async function define(
  context: Context,
  target: Lane | LaneRef,
  change: TaskChange,
  restart: boolean,
): Promise<Lane | undefined> {
  const before = 'head' in target ? target : undefined;
  const base = 'head' in target ? target : blankTask(context, target);
  const { head, ref } = base;
  const [definition, secretId, subscription] = await Promise.all([
    storeDefinition(context, ref, change.definition),
    storeSecret(context, head, change),
    base.fork ? undefined : subscribe(context, ref, change.definition, head.subscription),
  ]);
  const now = context.clock.now();
  const { settings } = withHead(context, base, head, change.definition);
  const row: HeadRow = {
    ...head,
    definition,
    secretId,
    subscription,
    updatedAt: now,
    ...(before && waitOf(before.settings) !== waitOf(settings) && { delayChangedAt: now }),
    ...(subscription !== head.subscription && head.subscription === undefined && { activeSince: now }),
    ...((restart || change.rescheduled) && { ...startSchedule(settings, now, true), rescheduledAt: now - 1 }),
    ...(restart && { used: undefined, pardon: head.pardon + 1 }),
  };
  const lane = withHead(context, base, row, change.definition);
  const saved = await withChore(context, before && choreFor(before, lane), () =>
    saveHead(context, before?.head, lane),
  );
  // A write that the SDK repeated can look refused after it took effect, so the row says what is in use.
  const current = saved?.head ?? (await context.store.get<HeadRow>(head));
  const candidates = [...belongingsOf(head), ...belongingsOf(row)];
  await followUp(context, retireBelongings(context, candidates, current ? belongingsOf(current) : []));
  return saved;
}
