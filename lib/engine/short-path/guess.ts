/** Ingest's guess at whether an event can take the short path. A wrong one costs a hop, since the rows decide. */
import { LRUCache } from 'lru-cache';
import { perRuntime } from '../../aws/runtime.ts';
import { keys } from '../../model/stored/keys.ts';
import type { EventOptions, StoredEvent } from '../../model/stored/rows/event.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import { MINUTE } from '../../model/time/duration.ts';
import { type Context, logFault } from '../invocation/context.ts';
import { settleAll } from '../invocation/parallel.ts';
import { laneOfStoredRow } from '../lanes/lane.ts';
import { prefixesOf, recentVersion, subscribers } from '../lanes/subscriptions.ts';
import { isSimpleEvent, isSimpleTask, MAX_TASKS } from './simple.ts';

type Event = Omit<StoredEvent, 'id'>;

/** A new subscription ends a guess at once. Any other change of a task shows after this. */
const KEPT_MS = 5 * MINUTE;

const guesses = perRuntime(
  () => new LRUCache<string, { at: number; version: number; isSimple: Promise<boolean> }>({ max: 10_000 }),
);

async function taskIdsOf(context: Context, event: Event, version: number): Promise<string[]> {
  const { namespace, taskId } = event;
  if (taskId !== undefined) return [taskId];
  const lists = await settleAll(
    prefixesOf(event, {}).map((prefix) =>
      subscribers(context, { namespace, prefix, version, limit: MAX_TASKS + 1 }),
    ),
  );
  return [...new Set(lists.flatMap(({ taskIds }) => taskIds))];
}

async function hasSimpleTasks(context: Context, event: Event, version: number): Promise<boolean> {
  const ids = await taskIdsOf(context, event, version);
  if (ids.length > MAX_TASKS) return false;
  const found = await settleAll(ids.map((id) => context.store.get<LaneRow>(keys.task(event.namespace, id))));
  const rows = found.filter((row) => row !== undefined);
  // Ingest may not read a definition that has an item of its own.
  if (!rows.length || rows.some(({ definition }) => typeof definition === 'string')) return false;
  const tasks = await settleAll(rows.map((row) => laneOfStoredRow(context, row)));
  return tasks.every((task) => task && isSimpleTask(task));
}

export async function seemsSimple(context: Context, event: Event, options: EventOptions): Promise<boolean> {
  if (!context.config.shortPath || !isSimpleEvent(event, options)) return false;
  const { namespace, source, name, taskId, gen } = event;
  const { version } = taskId === undefined ? await recentVersion(context, namespace) : { version: 0 };
  const [key, at] = [JSON.stringify([namespace, source, name, gen]), context.clock.now()];
  const known = guesses(context).get(key);
  const guess =
    known?.version === version && at - known.at < KEPT_MS
      ? known
      : { at, version, isSimple: hasSimpleTasks(context, event, version) };
  guesses(context).set(key, guess);
  try {
    return await guess.isSimple;
  } catch (error) {
    guesses(context).delete(key);
    logFault(context, error, { namespace });
    return false;
  }
}
