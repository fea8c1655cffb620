/** Enables, disables, pauses and resumes tasks, and says what still keeps them from sending. */
import type { Task } from '../../client/index.ts';
import { commandLine } from '../output/command-line.ts';
import { noteSome } from '../output/terminal.ts';
import type { Session } from '../session.ts';
import { changeEach, type ForkFlags } from './each-task.ts';
import { adviceOf, nameOf, readObstacles } from './obstacles.ts';
import { stillStopped } from './stopped-tasks.ts';

/** What enabling a task or a fork does not mend. */
async function leftByEnable(session: Session, task: Task): Promise<string[]> {
  const { client, namespace } = session;
  const { id, forkId, status } = task;
  const left = (await stillStopped(session, task)).map(adviceOf);
  if (status === 'DISABLED') return left;
  if (status === 'MAX-REPEAT-REACHED')
    left.unshift(`${nameOf(task)} stays in MAX-REPEAT-REACHED, until "tasks put" starts it again.`);
  const skipped = await client.fetchLogs({
    namespace,
    taskId: id,
    forkId: forkId ?? undefined,
    status: 'SKIPPED',
    limit: 1,
  });
  const retry = commandLine(['deliveries', 'retry'], { task: id, fork: forkId, namespace });
  return skipped.items.length
    ? [`${nameOf(task)} has SKIPPED deliveries, which only a retry sends. Run: ${retry}`, ...left]
    : left;
}

export async function enable(session: Session, flags: ForkFlags, ids: string[]): Promise<void> {
  const enabled = await changeEach(session, flags, ids, ['enable', 'Enabled'], (task) =>
    session.client.setTaskActive({ ...task, active: true }),
  );
  for (const task of enabled) noteSome(await leftByEnable(session, task));
}

export async function disable(session: Session, flags: ForkFlags, ids: string[]): Promise<void> {
  await changeEach(session, flags, ids, ['disable', 'Disabled'], (task) =>
    session.client.setTaskActive({ ...task, active: false }),
  );
}

export async function pause(session: Session, flags: ForkFlags, ids: string[]): Promise<void> {
  const paused = await changeEach(session, flags, ids, ['pause', 'Paused'], (task) =>
    session.client.pauseTask(task),
  );
  // A pause seems to keep every event, which it cannot do for a task that ignores or skips them.
  for (const task of paused.filter(({ status }) => status !== 'PAUSED'))
    noteSome((await readObstacles(session, task)).map(adviceOf));
}

export async function resume(session: Session, flags: ForkFlags, ids: string[]): Promise<void> {
  const resumed = await changeEach(session, flags, ids, ['resume', 'Resumed'], (task) =>
    session.client.resumeTask(task),
  );
  for (const task of resumed) noteSome((await stillStopped(session, task)).map(adviceOf));
}
