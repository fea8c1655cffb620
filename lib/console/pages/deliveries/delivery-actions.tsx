import type { ReactNode } from 'react';
import type { Delivery } from '../../../client/index.ts';
import { isFinished } from '../../../model/contract/status.ts';
import type { Look } from '../../parts/button.tsx';
import { ConfirmButton } from '../../parts/confirm.tsx';
import type { IconName } from '../../parts/icon.tsx';
import { useSession } from '../../session/session.ts';

const RETRY_TEXTS = {
  PENDING: 'Its next attempt is made now, whatever wait the receiver asked for.',
  SUCCEEDED: 'It has already succeeded. The receiver gets it once more, with the same id.',
  other: 'It is sent again with the same id and fresh retries.',
};

/** In a row of a table they are only icons. */
export function DeliveryActions({ delivery, inRow }: { delivery: Delivery; inRow?: boolean }): ReactNode {
  const { mayChange } = useSession();
  if (!mayChange) return null;
  const { id, status, taskId, waitingFor } = delivery;
  const now = status === 'PENDING';
  const verb = now ? 'Retry now' : 'Retry';
  const look = (icon: IconName, label: string): Look =>
    inRow ? { icon, label, kind: 'quiet', small: true } : { icon, children: label };
  return (
    <>
      {(isFinished(status) || waitingFor === 'BACKOFF') && (
        <ConfirmButton
          {...look('retry', verb)}
          question={{
            title: `Retry this delivery of ${taskId}?`,
            text: RETRY_TEXTS[now || status === 'SUCCEEDED' ? status : 'other'],
            verb,
            act: (client, namespace) => client.retryDelivery({ namespace, id, now: now || undefined }),
            done: 'The delivery is queued.',
          }}
        />
      )}
      {!isFinished(status) && (
        <ConfirmButton
          {...look('cancel', 'Cancel')}
          question={{
            title: `Cancel this delivery of ${taskId}?`,
            text: 'No further attempt is made, though one that has begun runs to its end. You can retry it later.',
            verb: 'Cancel delivery',
            danger: true,
            act: (client, namespace) => client.cancelDelivery({ namespace, id }),
            done: 'The delivery is cancelled.',
          }}
        />
      )}
    </>
  );
}
