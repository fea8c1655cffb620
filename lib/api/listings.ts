/** Where each list is read from. */
import { sharded, type Stream } from '../aws/merge.ts';
import { HIGHEST } from '../aws/query.ts';
import { matchesPattern } from '../model/contract/pattern.ts';
import type { DeliveryStatus } from '../model/contract/status.ts';
import { ulidOf } from '../model/stored/ids.ts';
import { INDEXED_STATUSES, indexKeys } from '../model/stored/indexing.ts';
import { partitions } from '../model/stored/keys.ts';
import { INDEX, type IndexLayout, type TableName } from '../model/stored/layout.ts';
import type { DeliveryRow } from '../model/stored/rows/delivery.ts';
import type { EventRow } from '../model/stored/rows/event.ts';
import type { LaneRef } from '../model/stored/rows/lane.ts';
import type { Row } from '../model/stored/rows/row.ts';
import { idRange } from './filters.ts';
import type { Listing } from './paging.ts';

function indexed(table: TableName, layout: IndexLayout, key: string): Stream[] {
  return sharded((shard) => key + shard, { index: { table, layout } });
}

export function listingOf<T extends Row>(
  kind: Parameters<typeof indexKeys.list>[0],
  namespace: string,
): Listing<T> {
  const name = indexKeys.list(kind, namespace);
  return { name, streams: indexed('tasks', INDEX.list, name) };
}

export function childrenOf<T extends Row>(kind: 'FORK' | 'SUBTASK', task: LaneRef): Listing<T> {
  const name = indexKeys.children(kind, task);
  return { name, streams: indexed('tasks', INDEX.children, name) };
}

interface Period {
  readonly from?: number | undefined;
  readonly to?: number | undefined;
}

export interface EventFilters extends Period {
  readonly eventPattern?: string | undefined;
  readonly source?: string | undefined;
}

export function eventListing(namespace: string, filters: EventFilters): Listing<EventRow> {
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

/** The narrowest that the filters allow. */
function deliveryStreams(namespace: string, { eventId, taskId, status }: DeliveryFilters): Stream[] {
  const table = (rest?: Omit<Stream, 'partition'>): Stream[] =>
    sharded((shard) => partitions.deliveries(namespace, shard), rest);
  if (eventId !== undefined) {
    const prefix = `dlv_${ulidOf(eventId)}`;
    return [
      ...table({ range: [prefix, prefix + HIGHEST] }),
      ...indexed('logs', INDEX.byEvent, indexKeys.byEvent(namespace, eventId)),
    ];
  }
  if (status?.every((each) => INDEXED_STATUSES.includes(each))) {
    return [...new Set(status)].flatMap((each) =>
      indexed('logs', INDEX.byStatus, indexKeys.byStatus(namespace, each)),
    );
  }
  return taskId === undefined ? table() : indexed('logs', INDEX.byTask, indexKeys.byTask(namespace, taskId));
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
