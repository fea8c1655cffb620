/** An execution that waits, and what its rules answered. */
import type { DeliveryRow } from './delivery.ts';
import type { Pass } from './event.ts';
import type { LaneWork } from './lane.ts';
import type { Body, Row } from './row.ts';

/** A delayed execution, or a lane's debounce window. Either stays behind, empty, to stop a repeat. */
export interface SubtaskRow extends Row, LaneWork {
  readonly createdAt: number;
  readonly waiting?: Pass | undefined;
  /** The first pass of the latest window, which is how traces name that window. */
  readonly openedBy?: string | undefined;
  /** The newest pass that the window has taken. */
  readonly newest?: string | undefined;
  /** The ULID of the newest event among them, where a replay of an older one has come since. */
  readonly newestEvent?: string | undefined;
  readonly firing?: Firing | undefined;
  /** When the window before closed. */
  readonly closedAt?: number | undefined;
  /** The latest execution that made a request, and any since then that replayed an older event. */
  readonly fired?: string | undefined;
  readonly replayed?: string | undefined;
}

/** A window that has closed, until its deliveries exist. */
export interface Firing {
  readonly run: Pass;
  readonly at: number;
  readonly epoch: string;
  readonly openedBy?: string | undefined;
  /** It replays an event that is older than one which the window has taken. */
  readonly behind?: true | undefined;
}

/** A delivery that failed because its event's conditions could not be judged. A retry has to judge them first. */
export interface UnjudgedRow extends DeliveryRow {
  readonly unjudged?: true | undefined;
}

/** An execution's first delivery, where whoever made it is to count the execution. */
export interface FirstDeliveryRow extends UnjudgedRow {
  /** Random, so that its maker knows it again. */
  readonly madeBy?: string | undefined;
}

/** The whole outcome of an execution's rules. */
export interface PlanRow extends Row {
  readonly plan: Body;
}
