import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Delivery } from '../../../client/index.ts';
import type { List } from '../../data/list.ts';
import { ReplyCode, Status } from '../../parts/status.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { Timestamp } from '../../parts/time.tsx';
import { useSession } from '../../session/session.ts';
import { DELIVERY_STATES } from '../../text/delivery.ts';
import { formatMs } from '../../text/numbers.ts';
import { TaskLink } from '../tasks/task-link.tsx';
import { Cause } from './cause.tsx';
import { DeliveryActions } from './delivery-actions.tsx';
import { Reason } from './reason.tsx';

function Result({ delivery }: { delivery: Delivery }): ReactNode {
  const attempt = delivery.attempts.at(-1);
  return (
    <>
      {attempt && <ReplyCode attempt={attempt} />} <Reason delivery={delivery} />
    </>
  );
}

export function DeliveryTable({ list, empty }: { list: List<Delivery>; empty: ReactNode }): ReactNode {
  const { places, mayChange } = useSession();
  return (
    <PagedTable
      label="Deliveries"
      list={list}
      empty={empty}
      keyOf={({ id }) => id}
      hrefOf={({ id }) => places.delivery(id)}
      columns={[
        {
          title: 'Created',
          width: '9.6rem',
          cell: ({ id, createdAt }) => (
            <Link href={places.delivery(id)} className="muted">
              <Timestamp time={createdAt} />
            </Link>
          ),
        },
        {
          title: 'Status',
          width: '7.2rem',
          cell: ({ status }) => <Status state={DELIVERY_STATES[status]} />,
        },
        {
          title: 'Task',
          width: '18%',
          kind: 'lead',
          cell: ({ taskId, forkId }) => <TaskLink taskId={taskId} forkId={forkId} />,
        },
        { title: 'Event', width: '16%', cell: (delivery) => <Cause delivery={delivery} /> },
        { title: 'Result', kind: 'line', cell: (delivery) => <Result delivery={delivery} /> },
        { title: 'Tries', width: '3.6rem', kind: 'extra number', cell: ({ attemptCount }) => attemptCount },
        {
          title: 'Took',
          width: '5rem',
          kind: 'extra number',
          cell: ({ attempts }) => formatMs(attempts.at(-1)?.durationMs),
        },
        mayChange && {
          title: 'Actions',
          width: '4.6rem',
          kind: 'tools',
          cell: (delivery) => <DeliveryActions delivery={delivery} inRow />,
        },
      ]}
    />
  );
}
