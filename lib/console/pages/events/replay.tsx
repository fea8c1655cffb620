import type { ReactNode } from 'react';
import type { EventFilters, StoredEvent } from '../../../client/index.ts';
import { noteReplay } from '../../data/traces.ts';
import { BulkDialog, COUNTED } from '../../parts/bulk-dialog.tsx';
import { ConfirmButton } from '../../parts/confirm.tsx';
import { DialogButton } from '../../parts/dialog.tsx';
import { Scope } from '../../parts/scope.tsx';
import { plural } from '../../text/numbers.ts';

export function ReplayButton({
  event: { id, eventPattern },
  inRow,
}: {
  event: StoredEvent;
  inRow?: boolean;
}): ReactNode {
  return (
    <ConfirmButton
      icon="retry"
      {...(inRow ? { kind: 'quiet', small: true, label: 'Replay' } : { children: 'Replay' })}
      question={{
        title: `Replay ${eventPattern ?? 'this event'}?`,
        text: 'It runs through the tasks as they are now. Its deliveries are new ones, so a receiver that has had it gets it again.',
        verb: 'Replay',
        act: (client, namespace) => client.replayEvent({ namespace, id }).then(() => noteReplay(id)),
        done: 'The event is queued again.',
      }}
    />
  );
}

export function ReplayAllButton({
  filters,
  shown,
}: {
  filters: EventFilters;
  shown: readonly StoredEvent[];
}): ReactNode {
  const dialog = (close: () => void): ReactNode => (
    <BulkDialog
      title="Replay all matching events?"
      verb="Replay all"
      past="Replayed"
      noun={(count) => plural(count, 'event')}
      matches={(client, namespace) => client.fetchEvents({ namespace, ...filters, limit: COUNTED })}
      start={(client, namespace) => {
        for (const { id } of shown) noteReplay(id);
        return client.replayEvents({ namespace, ...filters });
      }}
      close={close}
    >
      <p>
        Each runs through the tasks as they are now, oldest first, including those on other pages. Receivers
        get new deliveries, even of events that they have had.
      </p>
      <Scope filters={filters} />
    </BulkDialog>
  );
  return (
    <DialogButton icon="retry" dialog={dialog}>
      Replay matching
    </DialogButton>
  );
}
