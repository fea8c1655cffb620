/** An hour of a namespace's logs, as the statistics have counted it. It can always be counted again. */
import type { DeliveryStatus } from '../../contract/status.ts';
import type { Body, Row } from './row.ts';

/** The events with one name in one minute, or with a `taskId` that task's deliveries of such events. */
export interface Cell {
  readonly minute: number;
  readonly taskId?: string | undefined;
  readonly name?: string | undefined;
  events: number;
  readonly statuses: Partial<Record<DeliveryStatus, number>>;
  /** By milliseconds, how many latest attempts took that long. */
  readonly durations: Record<number, number>;
}

/** A delivery that can still change, and so is read again each time. */
export interface OpenCell extends Cell {
  readonly id: string;
}

export interface Counted {
  readonly cells: readonly Cell[];
  readonly open: readonly OpenCell[];
}

/** It expires with the first of the rows that it counts. */
export interface CountsRow extends Row {
  /** `Counted` as JSON, from the start of the hour to just before `upTo`. */
  readonly counted?: Body | undefined;
  readonly upTo?: number | undefined;
  /** When the last of its unfinished deliveries was last read, and the id at which a call has stopped since. */
  readonly checkedAt?: number | undefined;
  readonly stoppedAt?: string | undefined;
  /** In place of the above: a row of this hour may change until then, so no count that begins sooner is stored. */
  readonly changingUntil?: number | undefined;
}
