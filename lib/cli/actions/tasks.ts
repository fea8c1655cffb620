import { NotFoundError, type Task, type TaskRef, type TaskStatus } from '../../client/index.ts';
import { CliError } from '../exit.ts';
import { commandLine } from '../output/command-line.ts';
import { laneOf } from '../output/delivery.ts';
import { type Columns, counted, fields, toTheSecond } from '../output/layout.ts';
import { LARGEST_PAGE, type LimitFlags, printList, printResult } from '../output/results.ts';
import { type Confirmable, confirm, noteSome, print, printJson } from '../output/terminal.ts';
import { reportFailure, type Session } from '../session.ts';
import { type BulkFlags, changeInBulk } from './bulk.ts';
import { enableCommand, patternsOf, STOPPED } from './stopped-tasks.ts';

interface ListFlags extends LimitFlags {
  readonly status?: TaskStatus;
  readonly prefix?: string;
  readonly pattern?: string;
  readonly forks?: boolean;
}

interface ForkFlags extends Confirmable {
  readonly fork?: string;
}

function causesOf(task: Task): string {
  const { source, cron, repeatInterval, repeatUnit } = task;
  const every = repeatInterval && `every ${counted(repeatInterval, repeatUnit?.slice(0, -1) ?? '')}`;
  return [...patternsOf(task), source && `source ${source}`, cron && `cron ${cron}`, every]
    .filter(Boolean)
    .join(', ');
}

const COLUMNS: Columns<Task> = {
  ID: ({ id }) => id,
  FORK: ({ forkId }) => forkId,
  STATUS: ({ status }) => status,
  ON: causesOf,
  NEXT: ({ scheduledDate }) => toTheSecond(scheduledDate),
  OK: (task) => task.totalSuccessfulExecutions,
  FAILED: (task) => task.totalFailedExecutions,
  TARGET: ({ pull, requestMethod, requestUrl }) => (pull ? 'pull' : `${requestMethod} ${requestUrl}`),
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
}

/** With `--json`, one id prints its result and several print a list. */
async function changeEach(
  { namespace, json }: Session,
  flags: ForkFlags,
  ids: readonly string[],
  [verb, done]: readonly [string, string],
  change: (task: TaskRef) => Promise<unknown>,
): Promise<void> {
  if (ids.length > 1)
    await confirm(flags, `${verb} ${counted(ids.length, 'task')} in the namespace ${namespace}`);
  const forkId = flags.fork ?? null;
  const results: unknown[] = [];
  for (const id of new Set(ids)) {
    try {
      results.push((await change({ namespace, id, forkId })) ?? { id, forkId });
      if (!json) print(`${done} ${laneOf({ taskId: id, forkId })}.`);
    } catch (error) {
      if (!(error instanceof NotFoundError) || ids.length === 1) throw error;
      reportFailure(error.message);
    }
  }
  if (json) printJson(ids.length === 1 ? results[0] : results);
}

/** What enabling a task or a fork does not mend. */
async function leftByEnable(session: Session, { id, forkId, status }: Task): Promise<string[]> {
  const { client, namespace } = session;
  const name = laneOf({ taskId: id, forkId });
  if (status === 'DISABLED')
    return [`${name} stays DISABLED with its task. Run: ${enableCommand(session, id, null)}`];
  const left: string[] = [];
  if (status === 'MAX-REPEAT-REACHED')
    left.push(`${name} stays in MAX-REPEAT-REACHED, until "tasks put" starts it again.`);
  if (forkId === null) {
    for await (const fork of client.fetchForks({ namespace, id, status: STOPPED, limit: LARGEST_PAGE }))
      left.push(
        `${laneOf({ taskId: id, forkId: fork.forkId })} stays ${fork.status}. Run: ${enableCommand(session, id, fork.forkId)}`,
      );
  }
  const skipped = await client.fetchLogs({
    namespace,
    taskId: id,
    forkId: forkId ?? undefined,
    status: 'SKIPPED',
    limit: 1,
  });
  const retry = commandLine(['deliveries', 'retry'], { task: id, fork: forkId, namespace });
  return skipped.items.length
    ? [`${name} has SKIPPED deliveries, which only a retry sends. Run: ${retry}`, ...left]
    : left;
}

export async function enable(session: Session, flags: ForkFlags, ids: string[]): Promise<void> {
  const enabled: Task[] = [];
  await changeEach(session, flags, ids, ['enable', 'Enabled'], async (ref) => {
    const task = await session.client.setTaskActive({ ...ref, active: true });
    enabled.push(task);
    return task;
  });
  for (const task of enabled) noteSome(await leftByEnable(session, task));
}

export function disable(session: Session, flags: ForkFlags, ids: string[]): Promise<void> {
  return changeEach(session, flags, ids, ['disable', 'Disabled'], (task) =>
    session.client.setTaskActive({ ...task, active: false }),
  );
}

export function remove(session: Session, flags: ForkFlags & BulkFlags, ids: string[]): Promise<void> {
  const { client, namespace } = session;
  if (!flags.all && ids.length)
    return changeEach(session, flags, ids, ['delete', 'Deleted'], (task) => client.deleteTask(task));
  if (!flags.all || ids.length || flags.fork !== undefined)
    throw new CliError('Give either the ids of tasks, or --all alone.');
  const start = (): ReturnType<typeof client.clearTasks> => client.clearTasks({ namespace });
  return changeInBulk(session, flags, {
    verb: 'delete',
    done: 'Deleted',
    noun: 'task',
    ids,
    filters: {},
    start,
  });
}
