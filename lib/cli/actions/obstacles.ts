/** What keeps a task or a fork from sending, and the command that ends it. */
import type { Task } from '../../client/index.ts';
import { commandLine } from '../output/command-line.ts';
import { laneOf } from '../output/delivery.ts';
import { toTheSecond } from '../output/layout.ts';
import type { Session } from '../session.ts';

export interface Advice {
  readonly message: string;
  /** The commands that finish the job, in order. */
  readonly run: readonly string[];
}

type TaskOrFork = Pick<Task, 'id' | 'forkId'>;

export function adviceOf({ message, run }: Advice): string {
  return run.length ? `${message} Run: ${run.join(' && ')}` : message;
}

export function nameOf({ id, forkId }: TaskOrFork): string {
  return laneOf({ taskId: id, forkId });
}

export function taskCommand(
  { namespace }: Session,
  verb: 'enable' | 'resume' | 'recover',
  { id, forkId }: TaskOrFork,
  from?: string,
): string {
  return commandLine(['tasks', verb, id], { fork: forkId, from, namespace });
}

/** A recover from this time closes a breaker and sends what it held, and leaves earlier failures alone. */
export const JUST_NOW = '1m';

/** A fork reads back its task's pause, unless it has one of its own. */
export function hasOwnPause(task: Task, parent?: Task): boolean {
  return Boolean(task.pausedAt) && (task.forkId === null || task.pausedAt !== parent?.pausedAt);
}

/** A fork reads back its task's breaker, unless it has a URL of its own. */
export function hasOwnOpenBreaker(task: Task, parent?: Task): boolean {
  const { forkId, breakerState } = task;
  return (
    Boolean(breakerState) && (forkId === null || breakerState?.openedAt !== parent?.breakerState?.openedAt)
  );
}

/** In the order in which they have to be ended. `parent` is a fork's task, to which some of them may belong. */
export function obstaclesOf(session: Session, task: Task, parent?: Task): Advice[] {
  const found: Advice[] = [];
  const add = (owner: Task, what: string, verb: Parameters<typeof taskCommand>[1], from?: string): void => {
    found.push({ message: `${nameOf(owner)} ${what}.`, run: [taskCommand(session, verb, owner, from)] });
  };
  const { status, ordered, breakerState } = task;
  if (status === 'DISABLED')
    add(parent?.status === 'DISABLED' ? parent : task, 'is DISABLED, so it takes no events', 'enable');
  const pause = 'is PAUSED, so its deliveries wait';
  if (task.forkId !== null && parent?.pausedAt) add(parent, pause, 'resume');
  if (hasOwnPause(task, parent)) add(task, pause, 'resume');
  if (status === 'MAX-ERRORS-REACHED') {
    const effect = ordered ? 'its deliveries wait in their order' : 'its new deliveries are SKIPPED';
    add(task, `is MAX-ERRORS-REACHED, so ${effect}`, 'recover');
  } else if (breakerState) {
    const next = toTheSecond(breakerState.nextProbeAt);
    add(
      parent && !hasOwnOpenBreaker(task, parent) ? parent : task,
      `has an open breaker, so its deliveries wait until a probe is answered. The next is at ${next}, and a recover sends them at once`,
      'recover',
      JUST_NOW,
    );
  }
  return found;
}

/** Reads a fork's task as well, if the fork has an obstacle. */
export async function readObstacles(session: Session, task: Task): Promise<Advice[]> {
  const found = obstaclesOf(session, task);
  if (task.forkId === null || !found.length) return found;
  return obstaclesOf(session, task, await session.client.getTask({ namespace: task.namespace, id: task.id }));
}
