import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useSession } from '../../session/session.ts';

export function TaskLink({ taskId, forkId }: { taskId: string; forkId?: string | null }): ReactNode {
  const { places } = useSession();
  return (
    <Link
      href={places.task(taskId, forkId)}
      className="name"
      title={forkId ? `${taskId}, fork ${forkId}` : taskId}
    >
      {taskId}
      {forkId && <span className="fork"> / {forkId}</span>}
    </Link>
  );
}
