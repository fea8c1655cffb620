/** Where the parts of a lane's slot and line live, and how a hold's token names its seat. */
import { isFinished } from '../contract/status.ts';
import { digest, timePrefix } from './ids.ts';
import { keys, laneId, partitions, refOf } from './keys.ts';
import type { DeliveryRow } from './rows/delivery.ts';
import type { LaneRef } from './rows/lane.ts';
import type { Key } from './rows/row.ts';
import type { EntryRow } from './rows/slot.ts';

/** Part of the stored format. A full page is about one write unit. */
export const SEATS_PER_PAGE = 8;

export function pageOf(seat: number): number {
  return Math.floor(seat / SEATS_PER_PAGE);
}

export function slotPageKey(ref: LaneRef, page: number): Key {
  const { pk, sk } = keys.slot(ref);
  return { pk, sk: page ? `${sk}#${page}` : sk };
}

/** A token is also the attempt's receipt, so an acknowledgement finds its seat without a search. */
export function withSeat(token: string, seat: number): string {
  return `${token}.${seat}`;
}

/** Undefined for an attempt that needed no seat, or that began in format 1. */
export function seatOf(token: string): number | undefined {
  const digits = /\.(0|[1-9]\d{0,2})$/.exec(token)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The revision makes each stay in the line an entry of its own, so deleting an old one never ends a new one. */
export function entryKey(row: DeliveryRow): Key {
  const { pk, sk } = keys.entry(partitions.parked(row), row.dueAt ?? 0, row.sk);
  return { pk, sk: row.parked ?? row.place ?? `${sk}#${row.rev}` };
}

export function entryOf(row: DeliveryRow): EntryRow {
  return { ...entryKey(row), ...refOf(row), deliveryId: row.sk };
}

/** Whether this is the place of an unfinished delivery, which those behind it have to wait for. */
export function keepsPlace(row: DeliveryRow, entry: EntryRow): boolean {
  return row.place === entry.sk && !isFinished(row.status);
}

/** Whether the entry stands for a delivery that can start. One that is being parked does not name its entry yet. */
export function isInLine(row: DeliveryRow, entry: EntryRow, now: number): boolean {
  if (row.status !== 'PENDING' || row.unplanned || laneId(row) !== laneId(entry)) return false;
  if (row.place !== undefined)
    return row.place === entry.sk && (row.parked !== undefined || (row.dueAt ?? 0) <= now);
  return row.parked === undefined ? entry.sk.startsWith(timePrefix(row.dueAt ?? 0)) : row.parked === entry.sk;
}

/** Sorts after the entries that format 1 kept in the same partition. */
export const OFFER_PREFIX = 'fork#';

export function offerKey(ref: LaneRef): Key {
  return { pk: partitions.offered(ref), sk: OFFER_PREFIX + digest(24, laneId(ref)) };
}
