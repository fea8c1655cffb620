/**
 * Every change of a debounce window, as the diagram in docs/architecture.md draws it. One row goes round: `waiting`
 * while events replace each other, `firing` from the close until its deliveries exist, and then empty. The next
 * window can be waiting while the last is firing.
 */
import type { Pass } from '../stored/rows/event.ts';
import type { SubtaskRow } from '../stored/rows/execution.ts';
import type { LaneWork } from '../stored/rows/lane.ts';
import type { Key } from '../stored/rows/row.ts';

export interface Entry extends Key, LaneWork {
  /** When the window opened. */
  readonly createdAt: number;
  readonly dueAt: number;
}

/** An older event never replaces or follows a newer one. */
export function isOutdated(row: SubtaskRow, pass: Pass): boolean {
  return row.newest !== undefined && pass.id <= row.newest;
}

/** Empty → waiting, or waiting → waiting with a newer event. */
export function enter(row: SubtaskRow | undefined, pass: Pass, entry: Entry): SubtaskRow {
  return { ...row, ...entry, waiting: pass, newest: pass.id, ttl: undefined };
}

/** Waiting → firing. */
export function close(row: SubtaskRow, pass: Pass, dueAt: number): SubtaskRow {
  return { ...row, waiting: undefined, firing: { run: pass, at: dueAt, epoch: row.epoch } };
}

/** Waiting → empty, which is how a delayed execution ends too. The empty row expires at `ttl`. */
export function stopWaiting(row: SubtaskRow, ttl: number): SubtaskRow {
  // A window that is firing stays due until that is done.
  if (row.firing) return { ...row, waiting: undefined, dueAt: row.firing.at };
  return { ...row, waiting: undefined, dueAt: undefined, ttl };
}

/** Firing → empty, or → waiting if the next window has opened. `fired` is the execution for that one to supersede. */
export function finishFiring(row: SubtaskRow, fired: string | undefined, ttl: number): SubtaskRow {
  const done = { ...row, firing: undefined, fired };
  return done.waiting ? done : stopWaiting(done, ttl);
}
