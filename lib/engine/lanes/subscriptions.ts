/** Which tasks may want an event. A subscription is only a lead: the task's own row has the last word. */
import { LRUCache } from 'lru-cache';
import { pageAfter } from '../../aws/query.ts';
import { perRuntime } from '../../aws/runtime.ts';
import type { Definition } from '../../model/contract/definition.ts';
import { randomToken } from '../../model/stored/ids.ts';
import { keys, partitions, subscriptionPrefix } from '../../model/stored/keys.ts';
import { FORMAT } from '../../model/stored/layout.ts';
import type { LaneRef, SubscriptionRow } from '../../model/stored/rows/lane.ts';
import type { Row } from '../../model/stored/rows/row.ts';
import type { Context } from '../invocation/context.ts';

export interface Subscribers {
  readonly taskIds: readonly string[];
  readonly after?: string | undefined;
}

/** Lists that fit in one page, each good for as long as its namespace's version stands. */
const lists = perRuntime(
  () =>
    new LRUCache<string, Subscribers & { readonly version: number }>({
      maxSize: 50_000,
      sizeCalculation: ({ taskIds }) => taskIds.length + 2,
    }),
);

/** A task with a source and no pattern takes all of that source's events. */
export function patternOf({ eventPattern, source }: Definition): string | undefined {
  return eventPattern ?? (source === undefined ? undefined : '*');
}

/**
 * Comes before the write of the task, and answers what its `subscription` is to hold. The version is raised
 * after the item is written, so a list read under a version has every subscription up to it.
 */
export async function subscribe(
  context: Context,
  { namespace, taskId }: LaneRef,
  definition: Definition,
  current: string | undefined,
): Promise<string | undefined> {
  const pattern = patternOf(definition);
  if (pattern === undefined) return undefined;
  const prefix = subscriptionPrefix(definition.source, pattern, true);
  if (current?.startsWith(prefix)) return current;
  const sk = `${prefix}${taskId}#${randomToken()}`;
  await context.store.put<SubscriptionRow>({ ...keys.subscription(namespace, sk), taskId });
  await context.store.update(keys.subscriptionVersion(namespace), {
    expression: 'ADD #version :one SET #v = :v',
    values: { ':one': 1, ':v': FORMAT.first },
  });
  return sk;
}

export async function readVersion({ store }: Context, namespace: string): Promise<number> {
  return (await store.get<Row & { version: number }>(keys.subscriptionVersion(namespace)))?.version ?? 0;
}

/** Perhaps out of date. */
export function likelySubscribers(context: Context, namespace: string, prefix: string): readonly string[] {
  return lists(context).get(`${namespace}#${prefix}`)?.taskIds ?? [];
}

/** `version` must have been read first. */
export async function subscribers(
  context: Context,
  request: { namespace: string; prefix: string; version: number; limit: number; after?: string | undefined },
): Promise<Subscribers> {
  const { namespace, prefix, version, limit, after } = request;
  const name = `${namespace}#${prefix}`;
  const cached = after === undefined ? lists(context).get(name) : undefined;
  if (cached?.version === version && cached.taskIds.length <= limit) return cached;
  const partition = partitions.subscriptions(namespace);
  const page = await pageAfter<SubscriptionRow>(context, { partition, prefix, limit }, after);
  const taskIds = page.rows.map(({ taskId }) => taskId);
  if (after === undefined && page.after === undefined) lists(context).set(name, { taskIds, version });
  return { taskIds, after: page.after };
}
