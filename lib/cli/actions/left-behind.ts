/**
 * What a bulk retry or cancel did not do. The API passes over a delivery that it refuses and counts only the
 * rest, so the deliveries are counted beforehand, and their tasks' states explain the difference.
 */
import pLimit from 'p-limit';
import { type Delivery, NotFoundError, type Task } from '../../client/index.ts';
import { isFinished } from '../../model/contract/status.ts';
import { commandLine } from '../output/command-line.ts';
import { laneOf } from '../output/delivery.ts';
import { counted } from '../output/layout.ts';
import { LARGEST_PAGE } from '../output/results.ts';
import type { Session } from '../session.ts';
import type { Left } from './bulk.ts';
import { obstaclesOf, taskCommand } from './obstacles.ts';

/** The chosen deliveries that have one task, fork and status. */
export interface Group extends Pick<Delivery, 'taskId' | 'forkId' | 'status'> {
  count: number;
  /** How many of them have had no attempt. */
  untried: number;
}

const WAIT_IN_LINE = '--now cuts short only a wait for a retry, and not a wait in line';

const READS_AT_ONCE = 8;

export async function groupsOf(deliveries: AsyncIterable<Delivery> | Iterable<Delivery>): Promise<Group[]> {
  const groups = new Map<string, Group>();
  for await (const { taskId, forkId, status, attemptCount } of deliveries) {
    const key = JSON.stringify([taskId, forkId, status]);
    const group = groups.get(key) ?? { taskId, forkId, status, count: 0, untried: 0 };
    group.count++;
    if (!attemptCount) group.untried++;
    groups.set(key, group);
  }
  return [...groups.values()];
}

export function unlessGone(error: unknown): undefined {
  if (!(error instanceof NotFoundError)) throw error;
}

function total(parts: readonly { readonly count: number }[]): number {
  return parts.reduce((sum, { count }) => sum + count, 0);
}

function leaving(count: number, what: string, why: string, run: string[] = []): Left[] {
  return count > 0 ? [{ count, message: `Left ${counted(count, what)}: ${why}.`, run }] : [];
}

async function leftInLane(
  session: Session,
  groups: readonly [Group, ...Group[]],
  read: (id: string, forkId: string | null) => Promise<Task | undefined>,
  again: string,
): Promise<Left[]> {
  const [{ taskId, forkId }] = groups;
  const task = await read(taskId, null);
  const isOwn = forkId === null || !task || task.status === 'DISABLED';
  const lane = isOwn ? task : await read(taskId, forkId);
  const name = laneOf({ taskId, forkId: isOwn ? null : forkId });
  if (!lane)
    return leaving(
      total(groups),
      'delivery',
      `${name} has been deleted. Use "events replay" in place of a retry`,
    );
  const enable = taskCommand(session, 'enable', lane);
  if (lane.status === 'DISABLED')
    return leaving(total(groups), 'delivery', `${name} is DISABLED`, [enable, again]);
  if (lane.status !== 'MAX-ERRORS-REACHED' || lane.ordered)
    return obstaclesOf(session, lane, task).map((advice) => ({ count: 0, ...advice }));
  const halt = `${name} is still in MAX-ERRORS-REACHED, and skips what comes for it`;
  const skipped = total(groups.filter(({ status }) => status === 'SKIPPED'));
  return skipped
    ? leaving(skipped, 'SKIPPED delivery', halt, [enable, again])
    : [{ count: 0, message: `${halt}.`, run: [enable] }];
}

interface Retried {
  readonly count: number;
  /** The command that repeats the retry. */
  readonly again: string;
  readonly now: boolean | undefined;
}

export async function leftByRetry(
  session: Session,
  groups: readonly Group[],
  { count, again, now }: Retried,
): Promise<Left[]> {
  const { client, namespace } = session;
  const reads = new Map<string, Promise<Task | undefined>>();
  const read = (id: string, forkId: string | null): Promise<Task | undefined> => {
    const key = JSON.stringify([id, forkId]);
    const task = reads.get(key) ?? client.getTask({ namespace, id, forkId }).catch(unlessGone);
    reads.set(key, task);
    return task;
  };
  const isTaken = ({ status }: Group): boolean =>
    isFinished(status) || (now === true && status === 'PENDING');
  const lanes = new Map<string, [Group, ...Group[]]>();
  for (const group of groups.filter(isTaken))
    lanes.set(laneOf(group), [group, ...(lanes.get(laneOf(group)) ?? [])]);
  const inLanes = await pLimit(READS_AT_ONCE).map(lanes.values(), (lane) =>
    leftInLane(session, lane, read, again),
  );
  // Forks share their task's pause and breaker, and so the advice about them.
  const distinct = new Map(inLanes.flat().map((left, index) => [left.count ? index : left.message, left]));
  const explained = [
    ...distinct.values(),
    ...leaving(
      total(groups.filter((group) => !isTaken(group))),
      'delivery',
      now
        ? 'one that is under way cannot be retried'
        : 'only a finished one can be retried, or with --now a pending one',
    ),
  ];
  const others = total(groups) - count - total(explained);
  const due = now ? Math.min(others, total(groups.filter(({ status }) => status === 'PENDING'))) : 0;
  const why =
    'a task may have been deleted and made again, or a body may have expired. Retry one by its id to see why';
  return [...leaving(due, 'delivery', WAIT_IN_LINE), ...explained, ...leaving(others - due, 'delivery', why)];
}

/** For a retry by ids with `--now`, where the API counts a delivery that was due anyway. */
export function dueAlready(groups: readonly Group[]): Left[] {
  const due = groups.reduce((sum, { status, untried }) => sum + (status === 'PENDING' ? untried : 0), 0);
  if (!due) return [];
  return [
    { count: 0, message: `Nothing changed for ${counted(due, 'delivery')}: ${WAIT_IN_LINE}.`, run: [] },
  ];
}

export function leftByCancel(groups: readonly Group[]): Left[] {
  const running = total(groups.filter(({ status }) => status === 'RUNNING'));
  const finished = total(groups.filter(({ status }) => isFinished(status) && status !== 'CANCELLED'));
  return [
    ...leaving(
      running,
      'attempt',
      'one that is under way cannot be called back. It may succeed, and is not retried',
    ),
    ...leaving(finished, 'delivery', 'a finished one cannot be cancelled'),
  ];
}

/** An execution that is waiting out a delay or a batch has no delivery yet, so a cancel does not meet it. */
export async function waitingExecutions(
  session: Session,
  id: string,
  forkId: string | undefined,
): Promise<Left[]> {
  const { client, namespace } = session;
  let count = 0;
  try {
    for await (const _subtask of client.fetchSubtasks({ namespace, id, forkId, limit: LARGEST_PAGE }))
      count++;
  } catch (error) {
    unlessGone(error);
  }
  return leaving(count, 'subtask', `${id} makes a delivery of each when its wait ends`, [
    commandLine(['subtasks', 'cancel', id], { fork: forkId, namespace }),
  ]);
}
