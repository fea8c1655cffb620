import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Delivery } from '../../../client/index.ts';
import { useSession } from '../../session/session.ts';
import { plural } from '../../text/numbers.ts';

export function Cause({
  delivery: { eventId, eventPattern, eventCount },
}: {
  delivery: Delivery;
}): ReactNode {
  const { places } = useSession();
  if (!eventId)
    return (
      <span className="muted">{eventCount ? `Batch of ${plural(eventCount, 'event')}` : 'Schedule'}</span>
    );
  return (
    <Link href={places.event(eventId)} className="mono" title={eventPattern ?? undefined}>
      {eventPattern ?? 'Direct trigger'}
    </Link>
  );
}
