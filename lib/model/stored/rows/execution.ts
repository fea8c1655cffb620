/** An execution that waits, and what its rules answered. */
import type { Pass } from './event.ts';
import type { LaneWork } from './lane.ts';
import type { Body, Row } from './row.ts';

/** A delayed execution, or a lane's debounce window. Either stays behind, empty, to stop a repeat. */
export interface SubtaskRow extends Row, LaneWork {
  readonly createdAt: number;
  readonly waiting?: Pass | undefined;
  /** The newest run that the window has seen. */
  readonly newest?: string | undefined;
  /** A window that has closed, until its deliveries exist. */
  readonly firing?: { readonly run: Pass; readonly at: number; readonly epoch: string } | undefined;
  /** The execution of the window before. */
  readonly fired?: string | undefined;
}

/** The whole outcome of an execution's rules. */
export interface PlanRow extends Row {
  readonly plan: Body;
}
