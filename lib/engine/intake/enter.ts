/**
 * Fixes the order of an ordered task's events before their sender gets an answer. Each request takes a number from
 * the task's counter and writes its events under it. So whoever has read a number can find every event that was
 * answered before that one was sent.
 */
import { ttlAt } from '../../aws/items.ts';
import { randomToken } from '../../model/stored/ids.ts';
import { keys, laneId, ORDERED_MARK, refOf } from '../../model/stored/keys.ts';
import { FORMAT } from '../../model/stored/layout.ts';
import type { EventOptions, Pass, StoredEvent } from '../../model/stored/rows/event.ts';
import type { IntakeCounterRow, IntakeRow } from '../../model/stored/rows/intake.ts';
import type { LaneRef, LaneRow } from '../../model/stored/rows/lane.ts';
import { DAY } from '../../model/time/duration.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel, settleAll } from '../invocation/parallel.ts';
import { prefixesOf, recentVersion, subscribers } from '../lanes/subscriptions.ts';

/** Longer than SQS keeps the message that leads to an item. The counter outlasts its items. */
const KEPT_MS = 15 * DAY;

/** An event with its inline body and options is under 6 KB, and an item at most 400 KB. */
const PASSES_PER_ITEM = 50;

const SUBSCRIPTIONS_PER_PAGE = 1000;

export interface Entrant {
  readonly pass: Pass;
  /** The ordered tasks that may want it. */
  readonly tasks: readonly LaneRef[];
}

type Named = Pick<StoredEvent, 'namespace' | 'name' | 'source' | 'taskId'>;

async function subscribedIds(
  context: Context,
  namespace: string,
  version: number,
  prefixes: readonly string[],
): Promise<string[]> {
  const lists = await inParallel(prefixes, async (prefix) => {
    const request = { namespace, prefix, version, limit: SUBSCRIPTIONS_PER_PAGE };
    const ids: string[] = [];
    let after: string | undefined;
    do {
      const page = await subscribers(context, { ...request, after });
      ids.push(...page.taskIds);
      ({ after } = page);
    } while (after !== undefined);
    return ids;
  });
  return [...new Set(lists.flat())];
}

/** `alone` is true if there is one, and no other task has subscribed to the event. */
async function orderedIds(
  context: Context,
  event: Named,
  options: () => Promise<EventOptions>,
): Promise<{ ids: string[]; alone: boolean }> {
  const { namespace, taskId } = event;
  if (taskId !== undefined) return { ids: [taskId], alone: true };
  const { version, hasOrdered } = await recentVersion(context, namespace);
  if (!hasOrdered) return { ids: [], alone: false };
  const plain = prefixesOf(event, await options());
  const ids = await subscribedIds(
    context,
    namespace,
    version,
    plain.map((prefix) => ORDERED_MARK + prefix),
  );
  return {
    ids,
    alone: ids.length === 1 && (await subscribedIds(context, namespace, version, plain)).length === 1,
  };
}

/**
 * A namespace that has never had an ordered task pays at most one read for this. `peers` is 1 where an ordered task is the
 * event's only one. Its turn in the intake is then the whole of its trace.
 */
export async function orderedTasksFor(
  context: Context,
  event: Named,
  options: () => Promise<EventOptions>,
): Promise<{ tasks: LaneRef[]; peers: Pass['peers'] }> {
  const { ids, alone } = await orderedIds(context, event, options);
  const rows = await settleAll(ids.map((id) => context.store.get<LaneRow>(keys.task(event.namespace, id))));
  const tasks = rows.flatMap((row) => (row?.ordered ? [refOf(row)] : []));
  return { tasks, peers: alone && tasks.length ? 1 : undefined };
}

async function enterTask(
  { store, clock, queues }: Context,
  lane: LaneRef,
  passes: readonly Pass[],
): Promise<void> {
  const ttl = ttlAt(clock.now() + KEPT_MS);
  const v = FORMAT.second;
  // One item after the other, so that none is ever found without those before it.
  for (let start = 0; start < passes.length; start += PASSES_PER_ITEM) {
    // A counter starts at the time, so one that follows an expired one gives out higher numbers.
    const counter = await store.update<IntakeCounterRow>(keys.intakeCounter(lane), {
      expression: 'SET #issued = if_not_exists(#issued, :now) + :one, #ttl = :ttl, #v = :v',
      values: { ':now': clock.now(), ':one': 1, ':ttl': ttlAt(clock.now() + 2 * KEPT_MS), ':v': v },
    });
    const number = counter?.issued ?? 0;
    const own = passes.slice(start, start + PASSES_PER_ITEM);
    await store.put<IntakeRow>({ ...keys.intake(lane, number), passes: own, rev: randomToken(), ttl, v });
    await queues.send({ type: 'intake', lane, number });
  }
}

/** Puts the passes in the intakes of their ordered tasks, in the order given. */
export async function enterIntakes(context: Context, entrants: readonly Entrant[]): Promise<void> {
  const pairs = entrants.flatMap(({ pass, tasks }) => tasks.map((task) => ({ pass, task })));
  await inParallel([...Map.groupBy(pairs, ({ task }) => laneId(task)).values()], async (own) => {
    const passes = own.map(({ pass }) => pass);
    if (own[0]) await enterTask(context, own[0].task, passes);
  });
}

/** Sends a pass to its other tasks, once it has been entered. */
export function sendPass({ queues }: Context, { pass, tasks }: Entrant, isSimple = false): Promise<void> {
  return queues.send({
    type: 'event',
    run: pass,
    entered: tasks.length ? tasks.map(({ gen }) => gen) : undefined,
    direct: (isSimple && !tasks.length) || undefined,
  });
}
