/** Tasks that are disabled or halted, and so keep a command from doing all that it seems to do. */
import { PermissionError, type Task, type TaskStatus } from '../../client/index.ts';
import { matchesPattern } from '../../model/contract/pattern.ts';
import { commandLine } from '../output/command-line.ts';
import { laneOf } from '../output/delivery.ts';
import { LARGEST_PAGE } from '../output/results.ts';
import { noteSome } from '../output/terminal.ts';
import type { Session } from '../session.ts';

export const STOPPED: TaskStatus[] = ['DISABLED', 'MAX-ERRORS-REACHED'];

export interface Addressed {
  readonly eventPattern?: string | null | undefined;
  readonly source?: string | null | undefined;
  readonly taskId?: string | null | undefined;
}

/** None, for a key that may send and not read. */
export async function stoppedTasks({ client, namespace }: Session): Promise<Task[]> {
  const tasks: Task[] = [];
  try {
    for await (const task of client.fetchTasks({ namespace, status: STOPPED, limit: LARGEST_PAGE }))
      tasks.push(task);
  } catch (error) {
    if (!(error instanceof PermissionError)) throw error;
  }
  return tasks;
}

export function patternsOf({ eventPattern, eventPatterns }: Task): readonly string[] {
  return eventPatterns ?? (eventPattern === null ? [] : [eventPattern]);
}

export function isFor(task: Task, { eventPattern, source, taskId }: Addressed): boolean {
  if (taskId) return taskId === task.id;
  if (task.source !== null && task.source !== source) return false;
  const patterns = patternsOf(task);
  if (!patterns.length) return task.source !== null;
  return (
    typeof eventPattern === 'string' && patterns.some((each) => matchesPattern(each, eventPattern.trim()))
  );
}

export function enableCommand({ namespace }: Session, id: string, forkId: string | null): string {
  return commandLine(['tasks', 'enable', id], { fork: forkId, namespace });
}

/** Says what each of these tasks does with the events that come for it. */
export function noteStopped(session: Session, tasks: Iterable<Task>): void {
  noteSome(
    [...tasks].map(({ id, forkId, status }) => {
      const effect = status === 'DISABLED' ? 'it takes no events' : 'its new deliveries are SKIPPED';
      return `${laneOf({ taskId: id, forkId })} is ${status}, so ${effect}. Run: ${enableCommand(session, id, forkId)}`;
    }),
  );
}
