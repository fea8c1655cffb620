/** Rows as counts, and counts added up. */
import type { Reply } from '../../model/contract/replies.ts';
import { DELIVERY_STATUSES, isFinished } from '../../model/contract/status.ts';
import { executionOf, timeOfId } from '../../model/stored/ids.ts';
import type { Cell, Counted, OpenCell } from '../../model/stored/rows/counts.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import type { EventRow } from '../../model/stored/rows/event.ts';
import { MINUTE } from '../../model/time/duration.ts';

/** All that is read of a row to count it. */
export const COUNTED_ATTRIBUTES =
  'pk sk v ttl name taskId status eventId eventName eventCount last.durationMs'.split(' ');

export function floorTo(step: number, time: number): number {
  return Math.floor(time / step) * step;
}

function cellOf(row: EventRow | DeliveryRow): Cell {
  const minute = floorTo(MINUTE, timeOfId(row.sk));
  if (!('status' in row)) return { minute, name: row.name, events: 1, statuses: {}, durations: {} };
  const { sk, taskId, eventId, eventName: name, eventCount = eventId === undefined ? 0 : 1, last } = row;
  return {
    minute,
    taskId,
    name,
    // A rule can make several deliveries of one event.
    events: sk === executionOf(sk) ? eventCount : 0,
    statuses: { [row.status]: 1 },
    durations: last?.durationMs === undefined ? {} : { [Number(last.durationMs.toPrecision(2))]: 1 },
  };
}

function addAll<Name extends string | number>(
  sums: Partial<Record<Name, number>>,
  more: Partial<Record<Name, number>>,
): void {
  for (const name of Object.keys(more) as Name[]) sums[name] = (sums[name] ?? 0) + (more[name] ?? 0);
}

interface Minute {
  readonly cells: Map<string, Cell>;
  readonly open: OpenCell[];
  ttl: number;
}

/** `ttl` is when the first of the rows expires, or Infinity. */
export type Expiring = Counted & { readonly ttl: number };

/** Keeps one cell for each minute, task and name, so that finished rows add nothing to its size. */
export class Counter {
  readonly #minutes = new Map<number, Minute>();

  addRow(row: EventRow | DeliveryRow): void {
    const cell = cellOf(row);
    const minute = this.#minuteOf(cell);
    minute.ttl = Math.min(minute.ttl, row.ttl ?? Infinity);
    if ('status' in row && !isFinished(row.status)) minute.open.push({ ...cell, id: row.sk });
    else this.#addCell(cell);
  }

  add({ cells, open }: Counted): void {
    for (const cell of cells) this.#addCell(cell);
    for (const cell of open) this.#minuteOf(cell).open.push(cell);
  }

  all(): Expiring {
    return joined([...this.#minutes.values()]);
  }

  /** The minutes from `from` and before `upTo`. */
  between(from: number, upTo: number): Expiring {
    const starts = Array.from({ length: (upTo - from) / MINUTE }, (_, index) => from + index * MINUTE);
    return joined(starts.flatMap((start) => this.#minutes.get(start) ?? []));
  }

  #minuteOf({ minute: start }: Cell): Minute {
    const minute = this.#minutes.get(start) ?? { cells: new Map<string, Cell>(), open: [], ttl: Infinity };
    this.#minutes.set(start, minute);
    return minute;
  }

  #addCell(cell: Cell): void {
    const { minute, taskId, name } = cell;
    const { cells } = this.#minuteOf(cell);
    const key = JSON.stringify([taskId, name]);
    const sum = cells.get(key) ?? { minute, taskId, name, events: 0, statuses: {}, durations: {} };
    sum.events += cell.events;
    addAll(sum.statuses, cell.statuses);
    addAll(sum.durations, cell.durations);
    cells.set(key, sum);
  }
}

function joined(minutes: readonly Minute[]): Expiring {
  return {
    cells: minutes.flatMap(({ cells }) => [...cells.values()]),
    open: minutes.flatMap(({ open }) => open),
    ttl: minutes.reduce((first, { ttl }) => Math.min(first, ttl), Infinity),
  };
}

type Counts = Reply<'Stats'>['totals'];

/** By nearest rank. */
function percentile(durations: Cell['durations'], share: number): number | null {
  const sorted = Object.entries(durations).sort(([a], [b]) => Number(a) - Number(b));
  let left = Math.ceil((share * sorted.reduce((sum, [, count]) => sum + count, 0)) / 100);
  const [found] = sorted.find(([, count]) => (left -= count) <= 0) ?? [];
  return found === undefined ? null : Number(found);
}

/** The cells of one task count the events that it carried. Among others, only those of accepted events count. */
export function countsOf(cells: readonly Cell[], ofOneTask: boolean): Counts {
  const deliveries = Object.fromEntries(
    DELIVERY_STATUSES.map((status) => [status, 0]),
  ) as Counts['deliveries'];
  const durations: Cell['durations'] = {};
  let events = 0;
  for (const cell of cells) {
    if (ofOneTask || cell.taskId === undefined) events += cell.events;
    addAll(deliveries, cell.statuses);
    addAll(durations, cell.durations);
  }
  return {
    events,
    deliveries,
    durationMs: { p50: percentile(durations, 50), p95: percentile(durations, 95) },
  };
}
