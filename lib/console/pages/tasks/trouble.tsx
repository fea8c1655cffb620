/** What keeps a task from delivering, and what mends it. */
import type { ReactNode } from 'react';
import type { Task } from '../../../client/index.ts';
import type { Look } from '../../parts/button.tsx';
import { Ago } from '../../parts/time.tsx';
import { useSession } from '../../session/session.ts';
import { sentence } from '../../text/errors.ts';
import { isRunning } from '../../text/task.ts';
import { RecoverButton } from './recover.tsx';
import { EnableButton, ResumeButton } from './task-actions.tsx';

export function needsAttention(task: Task): boolean {
  return (
    task.status === 'MAX-ERRORS-REACHED' ||
    task.status === 'PAUSED' ||
    (isRunning(task) && Boolean(task.breakerState))
  );
}

export function Trouble({ task }: { task: Task }): ReactNode {
  const { status, pausedAt, breakerState, lastError, ordered } = task;
  const error = lastError ? `${sentence(lastError)} ` : '';
  if (status === 'DISABLED') return 'It matches no event and follows no schedule.';
  if (status === 'MAX-ERRORS-REACHED')
    return `${error}New deliveries ${ordered ? 'wait' : 'are skipped'} until it is recovered.${pausedAt ? ' It is also paused, and has to be resumed first.' : ''}`;
  if (pausedAt) {
    return (
      <>
        Paused <Ago time={pausedAt} />. Deliveries wait until it is resumed.
      </>
    );
  }
  return (
    breakerState && (
      <>
        {error}Deliveries are held, and the next probe is due <Ago time={breakerState.nextProbeAt} />.
      </>
    )
  );
}

export function Remedy({ task, ...look }: Look & { task: Task }): ReactNode {
  if (!useSession().mayChange) return null;
  if (task.status === 'DISABLED') return <EnableButton task={task} {...look} />;
  // A task that is halted and paused too cannot be recovered until it is resumed.
  return task.pausedAt ? <ResumeButton task={task} {...look} /> : <RecoverButton task={task} {...look} />;
}
