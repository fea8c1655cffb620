/** Where each list is read from. */
import type { IndexPartition } from '../aws/intersect.ts';
import { sharded, type Stream } from '../aws/merge.ts';
import { HIGHEST } from '../aws/query.ts';
import { matchesPattern } from '../model/contract/pattern.ts';
import type { DeliveryStatus } from '../model/contract/status.ts';
import { ulidOf } from '../model/stored/ids.ts';
import { INDEXED_STATUSES, indexKeys } from '../model/stored/indexing.ts';
import { partitions, SHARDS } from '../model/stored/keys.ts';
import { INDEX, type IndexLayout } from '../model/stored/layout.ts';
import type { DeliveryRow } from '../model/stored/rows/delivery.ts';
import type { EventRow } from '../model/stored/rows/event.ts';
import type { LaneRef } from '../model/stored/rows/lane.ts';
import type { Row } from '../model/stored/rows/row.ts';
import { idRange } from './filters.ts';
import type { Listing } from './paging.ts';

function indexed(layout: IndexLayout, key: string): Stream[] {
  return sharded((shard) => key + shard, { index: { table: 'tasks', layout } });
}

export function listingOf<T extends Row>(
  kind: Parameters<typeof indexKeys.list>[0],
  namespace: string,
): Listing<T> {
  const name = indexKeys.list(kind, namespace);
  return { name, streams: indexed(INDEX.list, name) };
}

export function childrenOf<T extends Row>(kind: 'FORK' | 'SUBTASK', task: LaneRef): Listing<T> {
  const name = indexKeys.children(kind, task);
  return { name, streams: indexed(INDEX.children, name) };
}

interface Period {
  readonly from?: number | undefined;
  readonly to?: number | undefined;
}

export interface EventFilters extends Period {
  readonly eventPattern?: string | undefined;
  readonly source?: string | undefined;
}

export function eventListing(
  namespace: string,
  filters: EventFilters,
): Listing<EventRow> & { readonly range: readonly [string, string] } {
  const { eventPattern, source } = filters;
  return {
    name: `events ${namespace}`,
    streams: sharded((shard) => partitions.events(namespace, shard)),
    range: idRange('evt_', filters),
    keeps: (row) =>
      (eventPattern === undefined || matchesPattern(eventPattern, row.name ?? '')) &&
      (source === undefined || source === row.source),
  };
}

export interface DeliveryFilters extends Period {
  readonly taskId?: string | undefined;
  readonly forkId?: string | undefined;
  readonly eventId?: string | undefined;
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

export function deliveryListing(namespace: string, filters: DeliveryFilters): Listing<DeliveryRow> {
  return {
    name: `deliveries ${namespace}`,
    streams: deliveryStreams(namespace, filters),
    range: idRange('dlv_', filters),
    keeps: (row) =>
      (filters.status?.includes(row.status) ?? true) &&
      (['taskId', 'forkId', 'eventId'] as const).every(
        (name) => filters[name] === undefined || filters[name] === row[name],
      ),
  };
}
