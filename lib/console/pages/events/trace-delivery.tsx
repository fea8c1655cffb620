import { type ReactNode, useState } from 'react';
import type { Delivery } from '../../../client/index.ts';
import { useRead } from '../../data/read.ts';
import { Button, LinkButton } from '../../parts/button.tsx';
import { Loaded } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { useSession } from '../../session/session.ts';
import { DELIVERY_STATES, reasonOf } from '../../text/delivery.ts';
import { plural } from '../../text/numbers.ts';
import { Attempts } from '../deliveries/attempts.tsx';
import { DeliveryActions } from '../deliveries/delivery-actions.tsx';
import { Reason } from '../deliveries/reason.tsx';
import { RequestLine } from '../deliveries/request.tsx';

/** A trace has only a delivery's latest attempt, so the others are read apart, and again when there is a new one. */
function AllAttempts({ delivery: { id, attemptCount, attempts } }: { delivery: Delivery }): ReactNode {
  const read = useRead(
    ['attempts', id, attemptCount, attempts.at(-1)?.startedAt],
    async (client, namespace) => (await client.getDelivery({ namespace, id })).attempts,
    { fixed: true, keepLast: true },
  );
  return (
    <Loaded read={read} rows={1}>
      {(all) => <Attempts attempts={all} />}
    </Loaded>
  );
}

interface Props {
  readonly delivery: Delivery;
  readonly unfolded: boolean;
  /** It is its outcome's only one, so its status already stands above it. */
  readonly alone: boolean;
}

export function TraceDelivery({ delivery, unfolded, alone }: Props): ReactNode {
  const { places } = useSession();
  const [asked, setAsked] = useState(false);
  const { id, status, attemptCount } = delivery;
  return (
    <div className="trace-delivery">
      <div className="trace-request">
        {!alone && <Status state={DELIVERY_STATES[status]} />}
        <RequestLine request={delivery} />
        <div className="actions">
          <DeliveryActions delivery={delivery} inRow />
          <LinkButton small href={places.delivery(id)}>
            Details
          </LinkButton>
        </div>
        {reasonOf(delivery, Date.now()) && (
          <p className="muted">
            <Reason delivery={delivery} />
          </p>
        )}
      </div>
      {attemptCount > 0 &&
        (unfolded || asked ? (
          <AllAttempts delivery={delivery} />
        ) : (
          <Button kind="quiet" small onClick={() => setAsked(true)}>
            Show {plural(attemptCount, 'attempt')}
          </Button>
        ))}
    </div>
  );
}
