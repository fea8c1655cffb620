import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import type { Task } from '../../../client/index.ts';
import { ActionButton } from '../../parts/action-button.tsx';
import type { Look } from '../../parts/button.tsx';
import { ConfirmButton } from '../../parts/confirm.tsx';
import { useSession } from '../../session/session.ts';
import { nameOf } from '../../text/task.ts';

type Props = Look & { readonly task: Task };

export function PauseButton({ task, ...look }: Props): ReactNode {
  const { id, forkId } = task;
  return (
    <ActionButton
      icon="pause"
      {...look}
      act={(client, namespace) => client.pauseTask({ namespace, id, forkId })}
      done={`Paused ${nameOf(task)}. Its deliveries will wait.`}
    >
      Pause
    </ActionButton>
  );
}

export function ResumeButton({ task, ...look }: Props): ReactNode {
  const { id, forkId } = task;
  return (
    <ActionButton
      icon="play"
      {...look}
      act={async (client, namespace) => {
        const { pausedAt } = await client.resumeTask({ namespace, id, forkId });
        if (pausedAt && forkId) throw new Error(`This fork stays paused until ${id} itself is resumed.`);
      }}
      done={`Resumed ${nameOf(task)}.`}
    >
      Resume
    </ActionButton>
  );
}

export function EnableButton({ task, ...look }: Props): ReactNode {
  const { id, forkId } = task;
  return (
    <ActionButton
      icon="play"
      {...look}
      act={async (client, namespace) => {
        const { status } = await client.setTaskActive({ namespace, id, forkId, active: true });
        if (status === 'DISABLED') throw new Error(`This fork stays disabled until ${id} itself is enabled.`);
      }}
      done={`Enabled ${nameOf(task)}.`}
    >
      Enable
    </ActionButton>
  );
}

export function DisableButton({ task, ...look }: Props): ReactNode {
  const { id, forkId } = task;
  return (
    <ConfirmButton
      icon="cancel"
      {...look}
      question={{
        title: `Disable ${nameOf(task)}?`,
        text: 'It will match no event and follow no schedule, and its waiting work is cancelled. To hold deliveries without losing any, pause it instead.',
        verb: 'Disable',
        danger: true,
        act: (client, namespace) => client.setTaskActive({ namespace, id, forkId, active: false }),
        done: `Disabled ${nameOf(task)}.`,
      }}
    >
      Disable
    </ConfirmButton>
  );
}

export function DeleteButton({ task, ...look }: Props): ReactNode {
  const { places } = useSession();
  const { id, forkId } = task;
  return (
    <ConfirmButton
      icon="trash"
      {...look}
      question={{
        title: `Delete ${nameOf(task)}?`,
        text: `Its ${forkId ? '' : 'forks, '}waiting work and pending deliveries go with it. This cannot be undone.`,
        verb: 'Delete',
        danger: true,
        act: (client, namespace) => client.deleteTask({ namespace, id, forkId }),
        done: `Deleted ${nameOf(task)}.`,
        afterwards: () => navigate(forkId ? places.task(id) : places.tasks),
      }}
    >
      Delete
    </ConfirmButton>
  );
}
