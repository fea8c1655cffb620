import type { ReactNode } from 'react';
import type { DeliveryFilters, DeliveryStatus } from '../../../client/index.ts';
import { isFinished } from '../../../model/contract/status.ts';
import { BulkDialog, COUNTED } from '../../parts/bulk-dialog.tsx';
import { DialogButton } from '../../parts/dialog.tsx';
import { Scope } from '../../parts/scope.tsx';
import { countDeliveries } from '../../text/numbers.ts';

type Filters = DeliveryFilters & { status?: readonly DeliveryStatus[] | undefined };

interface DialogProps {
  readonly filters: Filters;
  readonly close: () => void;
}

function RetryDialog({ filters, close }: DialogProps): ReactNode {
  const now = filters.status?.includes('PENDING') || undefined;
  return (
    <BulkDialog
      title="Retry all matching deliveries?"
      verb="Retry all"
      past="Retried"
      noun={countDeliveries}
      matches={(client, namespace) => client.fetchLogs({ namespace, ...filters, limit: COUNTED })}
      start={(client, namespace) => client.retryDeliveries({ namespace, ...filters, now })}
      close={close}
    >
      <p>
        Each is sent again with the same id, including those on other pages.
        {now && ' One that is backing off is sent now, and one that its task holds goes on waiting.'}
        {filters.status?.includes('SUCCEEDED') &&
          ' Receivers will get again what they have already accepted.'}
      </p>
      <Scope filters={filters} />
    </BulkDialog>
  );
}

function CancelDialog({ filters, close }: DialogProps): ReactNode {
  return (
    <BulkDialog
      title="Cancel all matching deliveries?"
      verb="Cancel all"
      past="Cancelled"
      danger
      noun={countDeliveries}
      matches={(client, namespace) => client.fetchLogs({ namespace, ...filters, limit: COUNTED })}
      start={(client, namespace) => client.cancelDeliveries({ namespace, ...filters })}
      close={close}
    >
      <p>
        No further attempt is made for any of them, including those on other pages. You can retry them later.
      </p>
      <Scope filters={filters} />
    </BulkDialog>
  );
}

/** Each acts on those of the chosen statuses that it can. With none chosen, a retry takes what has failed. */
export function BulkActions({ filters }: { filters: Filters }): ReactNode {
  const retried =
    filters.status?.filter((status) => status !== 'RUNNING') ?? (['FAILED', 'SKIPPED'] as const);
  const cancelled =
    filters.status?.filter((status) => !isFinished(status)) ?? (['PENDING', 'RUNNING'] as const);
  return (
    <>
      {cancelled.length > 0 && (
        <DialogButton
          icon="cancel"
          dialog={(close) => <CancelDialog filters={{ ...filters, status: cancelled }} close={close} />}
        >
          {filters.status ? 'Cancel matching' : 'Cancel pending'}
        </DialogButton>
      )}
      {retried.length > 0 && (
        <DialogButton
          icon="retry"
          dialog={(close) => <RetryDialog filters={{ ...filters, status: retried }} close={close} />}
        >
          {filters.status ? 'Retry matching' : 'Retry failed'}
        </DialogButton>
      )}
    </>
  );
}
