/** Counts a period of the logs from its rows, oldest first, for as long as there is time. */
import { query, type Query } from '../../aws/query.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { settleAll } from '../../engine/invocation/parallel.ts';
import { timeOfId } from '../../model/stored/ids.ts';
import { partitions, SHARDS } from '../../model/stored/keys.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import type { EventRow } from '../../model/stored/rows/event.ts';
import { idRange } from '../filters.ts';
import { COUNTED_ATTRIBUTES, Counter } from './cells.ts';

/** Rows from each shard in a round. The first round is short, so that a call which is late already gets somewhere. */
const FIRST_PAGE = 50;
const PAGE = 500;

export interface Job {
  readonly context: Context;
  readonly namespace: string;
  readonly startedAt: number;
  readonly isLate: () => boolean;
}

export interface Scanned {
  readonly counter: Counter;
  /** Every row before this time has been counted, and some after it may have been. */
  readonly upTo: number;
}

export async function scan(
  { context, namespace, isLate }: Job,
  from: number,
  upTo: number,
): Promise<Scanned> {
  const counter = new Counter();
  if (from >= upTo) return { counter, upTo };
  const period = { from, to: upTo - 1 };
  let unread: Omit<Query, 'limit'>[] = SHARDS.flatMap((shard) => [
    { partition: partitions.events(namespace, shard), between: idRange('evt_', period) },
    { partition: partitions.deliveries(namespace, shard), between: idRange('dlv_', period) },
  ]);
  for (let limit = FIRST_PAGE; unread.length && (limit === FIRST_PAGE || !isLate()); limit = PAGE) {
    const rest = unread.map(async (request) => {
      const { rows, next } = await query<EventRow | DeliveryRow>(context, {
        ...request,
        limit,
        only: COUNTED_ATTRIBUTES,
      });
      for (const row of rows) counter.addRow(row);
      return next ? [{ ...request, start: next }] : [];
    });
    unread = (await settleAll(rest)).flat();
  }
  return { counter, upTo: Math.min(upTo, ...unread.map(({ start }) => timeOfId(String(start?.sk)))) };
}
