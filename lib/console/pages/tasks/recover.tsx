import { type ReactNode, useState } from 'react';
import type { Task } from '../../../client/index.ts';
import { SINCE, startOf } from '../../data/period.ts';
import { BulkDialog } from '../../parts/bulk-dialog.tsx';
import type { Look } from '../../parts/button.tsx';
import { DialogButton } from '../../parts/dialog.tsx';
import { type Choices, SelectField } from '../../parts/fields.tsx';
import { countDeliveries } from '../../text/numbers.ts';
import { nameOf } from '../../text/task.ts';

const PERIODS: Choices = [
  ['', 'Everything in the log'],
  ...Object.entries(SINCE).map(([id, { label }]) => [id, label] as const),
];

function RecoverDialog({ task, close }: { task: Task; close: () => void }): ReactNode {
  const { id, forkId } = task;
  const [since, setSince] = useState('');
  return (
    <BulkDialog
      title={`Recover ${nameOf(task)}?`}
      verb="Recover"
      past="Queued"
      noun={countDeliveries}
      start={(client, namespace) => client.recoverTask({ namespace, id, forkId, from: startOf(since) })}
      close={close}
    >
      <p>
        Do this once the receiver is back. It ends a halt, closes the breaker, and sends what has failed, was
        skipped or is backing off, oldest first. Deliveries that were only being held go out too, and are not
        counted.
      </p>
      <SelectField label="Deliveries to send again" choices={PERIODS} value={since} onChange={setSince} />
    </BulkDialog>
  );
}

export function RecoverButton({ task, ...look }: Look & { task: Task }): ReactNode {
  return (
    <DialogButton icon="retry" {...look} dialog={(close) => <RecoverDialog task={task} close={close} />}>
      Recover
    </DialogButton>
  );
}
