import type { ReactNode } from 'react';
import { useRead } from '../../data/read.ts';
import { Page } from '../../parts/page.tsx';
import { Loaded } from '../../parts/states.tsx';
import { useSession } from '../../session/session.ts';
import { TaskForm } from './task-form.tsx';

export function NewTaskPage(): ReactNode {
  const { places } = useSession();
  return (
    <Page title="New task" trail={[['Tasks', places.tasks]]}>
      <TaskForm />
    </Page>
  );
}

export function EditTaskPage({ id, forkId }: { id: string; forkId: string | undefined }): ReactNode {
  const { places } = useSession();
  // Read afresh and only once: the form must start from what is stored, and not change under the hands.
  const read = useRead(
    ['task to edit', id, forkId],
    (client, namespace) => client.getTask({ namespace, id, forkId }),
    { fixed: true, forget: true },
  );
  return (
    <Page
      title={`Edit ${forkId ?? id}`}
      trail={[
        ['Tasks', places.tasks],
        [id, places.task(id)],
      ]}
    >
      <Loaded read={read}>{(task) => <TaskForm task={task} />}</Loaded>
    </Page>
  );
}
