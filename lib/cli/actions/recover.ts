/** The one command after an outage. */
import { ConflictError, type Task, type TaskRef } from '../../client/index.ts';
import { laneOf } from '../output/delivery.ts';
import { counted } from '../output/layout.ts';
import { confirm, noteSome, progress } from '../output/terminal.ts';
import { reportFailure, type Session } from '../session.ts';
import { changeEach, type ForkFlags } from './each-task.ts';
import { adviceOf, nameOf, readObstacles } from './obstacles.ts';
import { stoppedForks } from './stopped-tasks.ts';

interface RecoverFlags extends ForkFlags {
  readonly from?: string;
}

interface Recovered extends Pick<Task, 'id' | 'forkId'> {
  /** Deliveries that a breaker or a halt was only holding go out too, and are not counted. */
  readonly count: number;
  readonly haltEnded: boolean;
  readonly breakerClosed: boolean;
}

async function recoverOne(session: Session, ref: TaskRef, from: string | undefined): Promise<Recovered> {
  const task = await session.client.getTask(ref);
  let count = 0;
  try {
    for await (const step of session.client.recoverTask({ ...ref, from }))
      progress(`Retried ${(count += step.count)}`);
  } catch (error) {
    if (count) reportFailure(`Stopped after at least ${counted(count, 'delivery')}.`);
    if (error instanceof ConflictError) {
      const [first] = await readObstacles(session, await session.client.getTask(ref));
      error.message = `Cannot recover ${nameOf(task)}. ${first ? adviceOf(first) : error.message}`;
    }
    throw error;
  }
  const { id, forkId, status, breakerState } = task;
  return {
    id,
    forkId,
    count,
    haltEnded: status === 'MAX-ERRORS-REACHED',
    breakerClosed: Boolean(breakerState),
  };
}

function detailOf({ count, haltEnded, breakerClosed }: Recovered): string {
  const done = [
    haltEnded && 'ended its halt',
    breakerClosed && 'closed its breaker, so what it held goes out',
    `retried ${counted(count, 'delivery')}`,
  ];
  return `: ${done.filter(Boolean).join('; ')}`;
}

export async function recover(session: Session, flags: RecoverFlags, ids: string[]): Promise<void> {
  const { namespace } = session;
  const names = ids.map((id) => laneOf({ taskId: id, forkId: flags.fork ?? null })).join(', ');
  const since = flags.from ? ` since ${flags.from}` : '';
  await confirm(
    flags,
    `recover ${names} in the namespace ${namespace}, and send every delivery${since} that failed, was skipped or is backing off`,
  );
  const recovered = await changeEach(
    session,
    { ...flags, yes: true },
    ids,
    ['recover', 'Recovered'],
    (ref) => recoverOne(session, ref, flags.from),
    detailOf,
  );
  if (flags.fork !== undefined) return;
  for (const { id } of recovered)
    noteSome((await stoppedForks(session, await session.client.getTask({ namespace, id }))).map(adviceOf));
}
