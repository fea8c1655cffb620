import type { Task, TaskStatus } from '../../client/index.ts';
import { CliError } from '../exit.ts';
import { type Columns, counted, fields, toTheSecond } from '../output/layout.ts';
import { type LimitFlags, printList, printResult } from '../output/results.ts';
import { noteSome } from '../output/terminal.ts';
import type { Session } from '../session.ts';
import { type BulkFlags, changeInBulk } from './bulk.ts';
import { changeEach, type ForkFlags } from './each-task.ts';
import { adviceOf, readObstacles } from './obstacles.ts';
import { patternsOf } from './stopped-tasks.ts';

interface ListFlags extends LimitFlags {
  readonly status?: TaskStatus;
  readonly prefix?: string;
  readonly pattern?: string;
  readonly forks?: boolean;
}

function causesOf(task: Task): string {
  const { source, cron, repeatInterval, repeatUnit } = task;
  const every = repeatInterval && `every ${counted(repeatInterval, repeatUnit?.slice(0, -1) ?? '')}`;
  return [...patternsOf(task), source && `source ${source}`, cron && `cron ${cron}`, every]
    .filter(Boolean)
    .join(', ');
}

/** The status does not show a breaker, nor a pause of a task that is also halted or disabled. */
function statusOf({ status, pausedAt, breakerState }: Task): string {
  return [status, pausedAt && status !== 'PAUSED' && 'paused', breakerState && 'breaker open']
    .filter(Boolean)
    .join(', ');
}

const COLUMNS: Columns<Task> = {
  ID: ({ id }) => id,
  FORK: ({ forkId }) => forkId,
  STATUS: statusOf,
  ON: causesOf,
  NEXT: ({ scheduledDate }) => toTheSecond(scheduledDate),
  OK: (task) => task.totalSuccessfulExecutions,
  FAILED: (task) => task.totalFailedExecutions,
  TARGET: ({ pull, destination, requestMethod, requestUrl }) =>
    destination ? `destination ${destination}` : pull ? 'pull' : `${requestMethod} ${requestUrl}`,
};

export function list(session: Session, flags: ListFlags): Promise<void> {
  const { client, namespace } = session;
  const { status, prefix: idPrefix, pattern, forks } = flags;
  const filters = {
    namespace,
    status,
    idPrefix,
    ...(pattern !== undefined && { eventPattern: pattern, eventPatternPrefix: true }),
  };
  return printList(session, flags, {
    noun: forks ? 'fork' : 'task',
    columns: COLUMNS,
    read: (paging) => client[forks ? 'fetchForks' : 'fetchTasks']({ ...filters, ...paging }),
  });
}

export async function get(session: Session, { fork }: ForkFlags, id: string): Promise<void> {
  const { client, namespace } = session;
  const ref = { namespace, id, forkId: fork };
  const task = await client.getTask(ref);
  const next = task.scheduledDate && !session.json ? (await client.fetchOccurrences(ref)).items : [];
  printResult(session, task, fields({ ...task, 'next times': next.join('\n') }));
  if (!session.json) noteSome((await readObstacles(session, task)).map(adviceOf));
}

export async function remove(session: Session, flags: ForkFlags & BulkFlags, ids: string[]): Promise<void> {
  const { client, namespace } = session;
  if (!flags.all && ids.length) {
    await changeEach(session, flags, ids, ['delete', 'Deleted'], (task) => client.deleteTask(task));
    return;
  }
  if (!flags.all || ids.length || flags.fork !== undefined)
    throw new CliError('Give either the ids of tasks, or --all alone.');
  const start = (): ReturnType<typeof client.clearTasks> => client.clearTasks({ namespace });
  await changeInBulk(session, flags, {
    verb: 'delete',
    done: 'Deleted',
    noun: 'task',
    ids,
    filters: {},
    start,
  });
}
