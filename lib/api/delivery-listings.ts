/** Where each list of deliveries is read from. */
import type { IndexPartition } from '../aws/intersect.ts';
import type { Stream } from '../aws/merge.ts';
import { HIGHEST, pages } from '../aws/query.ts';
import type { Context } from '../engine/invocation/context.ts';
import type { Lane } from '../engine/lanes/lane.ts';
import { matchesPattern } from '../model/contract/pattern.ts';
import type { DeliveryStatus } from '../model/contract/status.ts';
import { executionOf, ulidOf } from '../model/stored/ids.ts';
import { INDEXED_STATUSES, indexKeys } from '../model/stored/indexing.ts';
import { keys, laneId, partitions, SHARDS } from '../model/stored/keys.ts';
import { INDEX, type IndexLayout } from '../model/stored/layout.ts';
import type { BatchedRow } from '../model/stored/rows/batch.ts';
import type { DeliveryRow } from '../model/stored/rows/delivery.ts';
import { idRange } from './filters.ts';
import type { Period } from './listings.ts';
import type { Listing } from './paging.ts';

const MAX_BATCH_STREAMS = 64;

export interface DeliveryFilters extends Period {
  readonly taskId?: string | undefined;
  readonly forkId?: string | undefined;
  readonly eventId?: string | undefined;
  readonly eventPattern?: string | undefined;
  readonly responseStatus?: readonly string[] | undefined;
  readonly status?: readonly DeliveryStatus[] | undefined;
}

/**
 * Every index that the filters name is used. A delivery has the same shard and sort key in all of them, so what
 * two have in common is found by reading about as much as the smaller holds.
 */
function deliveryStreams(namespace: string, { eventId, taskId, status }: DeliveryFilters): Stream[] {
  const part = (layout: IndexLayout, partition: string): IndexPartition => ({
    partition,
    index: { table: 'logs', layout },
  });
  const isIndexed = status?.every((each) => INDEXED_STATUSES.includes(each));
  const statuses = isIndexed ? [...new Set(status)] : [undefined];

  const streamsOf = (shard: string, wanted: DeliveryStatus | undefined): Stream[] => {
    const narrowing = [
      ...(taskId === undefined ? [] : [part(INDEX.byTask, indexKeys.byTask(namespace, taskId) + shard)]),
      ...(wanted === undefined ? [] : [part(INDEX.byStatus, indexKeys.byStatus(namespace, wanted) + shard)]),
    ];
    const [leading = { partition: partitions.deliveries(namespace, shard) }, ...alsoIn] = narrowing;
    if (eventId === undefined) return [{ ...leading, alsoIn }];
    // An event's prompt deliveries are a range of ids, and the others have an index.
    const prefix = `dlv_${ulidOf(eventId)}`;
    return [
      { ...leading, alsoIn, range: [prefix, prefix + HIGHEST] },
      { ...part(INDEX.byEvent, indexKeys.byEvent(namespace, eventId) + shard), alsoIn: narrowing },
    ];
  };
  return SHARDS.flatMap((shard) => statuses.flatMap((wanted) => streamsOf(shard, wanted)));
}

/** The executions of the batches that have taken an event. */
async function batchesOf(context: Context, namespace: string, eventId: string): Promise<string[]> {
  const request = { partition: partitions.batched(namespace, eventId), limit: 1000 };
  const marks = (await Array.fromAsync(pages<BatchedRow>(context, request))).flat();
  return marks.flatMap(({ execution }) => execution ?? []).sort();
}

/** A range of ids for each batch, or where a broadcast has made many, one for those in each shard. */
function batchStreams(namespace: string, batches: readonly string[]): Stream[] {
  const partitionOf = (id: string): string => keys.delivery(namespace, id).pk;
  const groups = Map.groupBy(batches, (id) => (batches.length > MAX_BATCH_STREAMS ? partitionOf(id) : id));
  return [...groups.values()].map(([first = '', ...rest]) => ({
    partition: partitionOf(first),
    range: [first, (rest.at(-1) ?? first) + HIGHEST],
  }));
}

/** `wanted` is a status such as `404`, a class such as `5xx`, or `none`. Without an attempt, it is none of these. */
function wasAnswered({ last }: DeliveryRow, wanted: string): boolean {
  if (last?.status === undefined) return last !== undefined && wanted === 'none';
  return String(last.status).startsWith(wanted.replace('xx', ''));
}

export async function deliveryListing(
  context: Context,
  namespace: string,
  filters: DeliveryFilters,
): Promise<Listing<DeliveryRow>> {
  const { eventId, status, eventPattern, responseStatus } = filters;
  const batches = eventId === undefined ? [] : await batchesOf(context, namespace, eventId);
  const inBatch = new Set(batches);
  return {
    name: `deliveries ${namespace}`,
    streams: [...deliveryStreams(namespace, filters), ...batchStreams(namespace, batches)],
    range: idRange('dlv_', filters),
    keeps: (row) =>
      (status?.includes(row.status) ?? true) &&
      (eventPattern === undefined ||
        (row.eventName !== undefined && matchesPattern(eventPattern, row.eventName))) &&
      (responseStatus?.some((wanted) => wasAnswered(row, wanted)) ?? true) &&
      (eventId === undefined || eventId === row.eventId || inBatch.has(executionOf(row.sk))) &&
      (['taskId', 'forkId'] as const).every(
        (name) => filters[name] === undefined || filters[name] === row[name],
      ),
  };
}

/** What `recover` sends. Retries are indexed by lane, so for a task with forks all of its deliveries are read. */
export function unsentListing({ ref, fork, state }: Lane, from: number | undefined): Listing<DeliveryRow> {
  const { namespace, taskId, gen, forkId } = ref;
  const retrying = {
    partition: indexKeys.retrying(ref),
    index: { table: 'logs', layout: INDEX.byStatus },
  } as const;
  return {
    name: `unsent ${laneId(ref)}`,
    streams:
      state.forked && !fork
        ? deliveryStreams(namespace, { taskId })
        : [...deliveryStreams(namespace, { taskId, status: ['FAILED', 'SKIPPED'] }), retrying],
    range: idRange('dlv_', { from }),
    keeps: (row) =>
      row.gen === gen &&
      (!fork || row.forkId === forkId) &&
      ['FAILED', 'SKIPPED', 'PENDING'].includes(row.status),
  };
}
