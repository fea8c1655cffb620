/** A lane is a task, or one fork of it: the unit that has a schedule, a status, slots and counters. */
import {
  type Definition,
  patternsOf,
  type Settings,
  settingsOf,
  withoutOverruled,
} from '../../model/contract/definition.ts';
import { keys, refOf } from '../../model/stored/keys.ts';
import type { LaneRow, LaneRef, LaneWork } from '../../model/stored/rows/lane.ts';
import type { Context } from '../invocation/context.ts';
import { loadDefinition } from './definitions.ts';

export interface Part {
  readonly row: LaneRow;
  readonly definition: Definition;
}

export interface Lane {
  readonly ref: LaneRef;
  readonly task: Part;
  readonly fork: Part | undefined;
  /** The fork's row, or else the task's. */
  readonly state: LaneRow;
  readonly settings: Settings;
  readonly epoch: string;
  readonly errorRound: string;
  readonly disabled: boolean;
  readonly paused: boolean;
  /** `MAX-ERRORS-REACHED`. */
  readonly halted: boolean;
}

/** When a task gains a `repeatMax`, the forks that follow it count from nothing. Their next write records that. */
function inCountRound({ row, definition }: Part, { countRound }: LaneRow): Part {
  if ((row.countRound ?? 0) >= (countRound ?? 0)) return { row, definition };
  const restart = definition.repeatMax === undefined && { used: undefined, counted: undefined };
  return { row: { ...row, ...restart, countRound }, definition };
}

export function laneOf({ config }: Context, task: Part, storedFork?: Part): Lane {
  const fork = storedFork && inCountRound(storedFork, task.row);
  const rows = fork ? [task.row, fork.row] : [task.row];
  const state = (fork ?? task).row;
  const errorRound = rows.map((row) => row.pardon).join('.');
  return {
    ref: refOf(state),
    task,
    fork,
    state,
    settings: withoutOverruled(settingsOf(config.maxErrors, task.definition, fork?.definition)),
    epoch: rows.map((row) => row.epoch).join('.'),
    errorRound,
    disabled: rows.some((row) => row.disabled),
    paused: rows.some((row) => row.pausedAt !== undefined),
    halted: state.halt?.pardon === errorRound,
  };
}

/** The same lane with another row, and perhaps another definition, of its own. */
export function withState(context: Context, lane: Lane, row: LaneRow, definition?: Definition): Lane {
  const part = { row, definition: definition ?? (lane.fork ?? lane.task).definition };
  return lane.fork ? laneOf(context, lane.task, part) : laneOf(context, part);
}

async function partOf(context: Context, row: LaneRow): Promise<Part> {
  return { row, definition: await loadDefinition(context, row) };
}

async function taskLane(context: Context, row: LaneRow): Promise<Lane> {
  return laneOf(context, await partOf(context, row));
}

export async function forkLane(context: Context, { task }: Lane, row: LaneRow): Promise<Lane> {
  return laneOf(context, task, await partOf(context, row));
}

export async function readTask(context: Context, namespace: string, id: string): Promise<Lane | undefined> {
  const row = await context.store.get<LaneRow>(keys.task(namespace, id));
  return row && taskLane(context, row);
}

/** Also one that has expired. */
export async function readStoredFork(
  context: Context,
  task: Lane,
  forkId: string,
): Promise<Lane | undefined> {
  const row = await context.store.get<LaneRow>(keys.fork(task.ref, forkId));
  return row && forkLane(context, task, row);
}

export async function readFork(context: Context, task: Lane, forkId: string): Promise<Lane | undefined> {
  const fork = await readStoredFork(context, task, forkId);
  return fork?.state.expiredAt === undefined ? fork : undefined;
}

/** Undefined once the lane has been deleted, even if another has taken its id. An expired fork still has its work. */
export async function readLane(context: Context, ref: LaneRef): Promise<Lane | undefined> {
  const [task, fork] = await Promise.all([
    readTask(context, ref.namespace, ref.taskId),
    ref.forkId === undefined ? undefined : context.store.get<LaneRow>(keys.fork(ref, ref.forkId)),
  ]);
  if (task?.ref.gen !== ref.gen) return undefined;
  if (ref.forkId === undefined) return task;
  return fork && fork.forkGen === ref.forkGen ? forkLane(context, task, fork) : undefined;
}

/** The lane of a task's or fork's row that has just been read. Undefined for a fork whose task is gone. */
export async function laneOfStoredRow(context: Context, row: LaneRow): Promise<Lane | undefined> {
  if (row.forkId === undefined) return taskLane(context, row);
  const task = await readTask(context, row.namespace, row.taskId);
  return task?.ref.gen === row.gen ? forkLane(context, task, row) : undefined;
}

/** Undefined also for a fork that has expired. */
export async function laneOfRow(context: Context, row: LaneRow): Promise<Lane | undefined> {
  return row.expiredAt === undefined ? laneOfStoredRow(context, row) : undefined;
}

/** What marks new work as this lane's. Work that no pass caused, such as a retry by hand, dates from now. */
export function workOf({ ref, epoch, fork, state, settings }: Lane, passId?: string): LaneWork {
  const precise = settings.precise || undefined;
  return { ...ref, epoch, cause: fork && (passId ?? state.overwrittenBy), precise };
}

/** Whether the fork has been started afresh since the cause of this work. */
export function isOverwritten({ state }: Lane, { cause = state.origin }: Pick<LaneWork, 'cause'>): boolean {
  return state.overwrittenBy !== undefined && (cause ?? '') < state.overwrittenBy;
}

/** Whether work that was made for a lane is still wanted by it. */
export function wants(lane: Lane | undefined, work: Pick<LaneWork, 'epoch' | 'cause'>): lane is Lane {
  return lane !== undefined && !lane.disabled && lane.epoch === work.epoch && !isOverwritten(lane, work);
}

/** Why `wants` said no. */
export function voidReason(lane: Lane | undefined, work: LaneWork): string {
  return lane && lane.ref.forkGen === work.forkGen && !isOverwritten(lane, work) ? 'disabled' : 'deleted';
}

/** Whether a fork has a field or a signing secret of its own. */
export function isPatched({ fork }: Lane): boolean {
  return fork !== undefined && (Object.keys(fork.definition).length > 0 || fork.row.secretId !== undefined);
}

/** Whether new deliveries are `SKIPPED`. A halt holds an ordered lane's line instead. */
export function skips({ halted, settings }: Lane): boolean {
  return halted && !settings.ordered;
}

/** Whether events may be waiting in a batch, even if the lane collects no more. */
export function hasBatched({ task, state }: Lane): boolean {
  return task.row.batched === true || state.batched === true;
}

export function isExhausted({ settings, state }: Lane): boolean {
  return settings.repeatMax > 0 && (state.used ?? 0) >= settings.repeatMax;
}

export function isFinishedOneOff({ settings, state }: Lane): boolean {
  return state.spent === true && !patternsOf(settings).length;
}
