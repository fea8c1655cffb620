/**
 * Every change of a debounce window, as the diagram in docs/architecture.md draws it. One row goes round: `waiting`
 * while events replace each other, `firing` from the close until its deliveries exist, and then empty. The next
 * window can be waiting while the last is firing.
 */
import { eventOfPass, timeOfUlid } from '../stored/ids.ts';
import { FORMAT } from '../stored/layout.ts';
import type { Pass } from '../stored/rows/event.ts';
import type { Firing, SubtaskRow } from '../stored/rows/execution.ts';
import type { LaneWork } from '../stored/rows/lane.ts';
import type { Key } from '../stored/rows/row.ts';

export interface Entry extends Key, LaneWork {
  /** When the window opened. */
  readonly createdAt: number;
  readonly openedBy: string | undefined;
  readonly dueAt: number;
}

function newestEventOf({ newest = '', newestEvent = '' }: SubtaskRow): string {
  return later(eventOfPass(newest), newestEvent);
}

function later(one: string, other: string): string {
  return one > other ? one : other;
}

/** The first pass of the latest window. Format 1 did not keep it, and there another pass of that window stands in. */
export function openerOf({ openedBy, waiting, newest }: SubtaskRow): string | undefined {
  return openedBy ?? waiting?.id ?? newest;
}

/** Whether this is the latest pass, or the latest event's first pass, that the window has taken. */
export function hasTaken(row: SubtaskRow, pass: Pass): boolean {
  return pass.id === row.newest || pass.id === newestEventOf(row);
}

/**
 * An older event never replaces or follows a newer one. A replay is as old as its event, but may follow a newer one
 * whose window had closed before the replay was asked for. `rival` is the pass that is waiting.
 */
export function isOutdated(row: SubtaskRow, pass: Pass, rival: Pass | undefined): boolean {
  const event = eventOfPass(pass.id);
  if (event === pass.id) return event <= newestEventOf(row);
  if (pass.id <= (row.newest ?? '')) return true;
  const missedItsWindow = event < newestEventOf(row) && timeOfUlid(pass.id) < (row.closedAt ?? 0);
  return missedItsWindow || (rival !== undefined && event < eventOfPass(rival.id));
}

/** Empty → waiting, or waiting → waiting with a newer event. */
export function enter(row: SubtaskRow | undefined, pass: Pass, entry: Entry): SubtaskRow {
  const newest = later(pass.id, row?.newest ?? '');
  const event = later(eventOfPass(pass.id), row ? newestEventOf(row) : '');
  const newestEvent = event === eventOfPass(newest) ? undefined : event;
  const v = Math.max(pass.event.v ?? FORMAT.first, row?.firing?.run.event.v ?? FORMAT.first);
  return { ...row, ...entry, waiting: pass, newest, newestEvent, ttl: undefined, v };
}

/** Waiting → firing. */
export function close(row: SubtaskRow, pass: Pass, dueAt: number): SubtaskRow {
  const behind = eventOfPass(pass.id) < newestEventOf(row) || undefined;
  return {
    ...row,
    waiting: undefined,
    closedAt: dueAt,
    firing: { run: pass, at: dueAt, epoch: row.epoch, behind, openedBy: openerOf(row) },
  };
}

/** The executions whose unfinished deliveries a firing cancels. An older event's replay leaves a newer one's alone. */
export function superseded({ fired, replayed }: SubtaskRow, { behind }: Firing): string[] {
  return (behind ? [replayed] : [fired, replayed]).filter((id) => id !== undefined);
}

/** Waiting → empty, which is how a delayed execution ends too. The empty row expires at `ttl`. */
export function stopWaiting(row: SubtaskRow, ttl: number): SubtaskRow {
  // A window that is firing stays due until that is done.
  if (row.firing) return { ...row, waiting: undefined, dueAt: row.firing.at };
  return { ...row, waiting: undefined, dueAt: undefined, ttl };
}

/** Firing → empty, or → waiting if the next window has opened. `sent` is its execution, if that made a request. */
export function finishFiring(row: SubtaskRow, sent: string | undefined, ttl: number): SubtaskRow {
  const latest = row.firing?.behind ? { replayed: sent } : { fired: sent, replayed: undefined };
  const done = { ...row, ...(sent !== undefined && latest), firing: undefined };
  return done.waiting ? done : stopWaiting(done, ttl);
}
