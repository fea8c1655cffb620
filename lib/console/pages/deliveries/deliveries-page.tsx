import type { ReactNode } from 'react';
import type { DeliveryStatus } from '../../../client/index.ts';
import { useAddress } from '../../data/address.ts';
import { useList } from '../../data/list.ts';
import { usePeriod } from '../../data/period.ts';
import { useAllTasks } from '../../data/tasks.ts';
import type { Choices } from '../../parts/fields.tsx';
import {
  FilterBar,
  LiveToggle,
  PeriodFilter,
  SelectFilter,
  TextFilter,
  useIsFiltered,
  useIsLive,
} from '../../parts/filters.tsx';
import { Page } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { useSession } from '../../session/session.ts';
import { DELIVERY_STATES } from '../../text/delivery.ts';
import { BulkActions } from './bulk-actions.tsx';
import { DeliveryTable } from './delivery-table.tsx';

const STATUSES: Choices = [
  ['', 'Any status'],
  ['FAILED,SKIPPED', 'Failed or skipped'],
  ['PENDING,RUNNING', 'Pending or running'],
  ...Object.entries(DELIVERY_STATES).map(([status, { label }]) => [status, label] as const),
];

export function DeliveriesPage(): ReactNode {
  const { mayChange } = useSession();
  const { status, taskId, forkId, eventId, eventPattern, responseStatus } = useAddress();
  // The API refuses a status that is none, and says so.
  const statuses = status?.toUpperCase().split(',') as DeliveryStatus[] | undefined;
  const filters = { status: statuses, taskId, forkId, eventId, eventPattern, responseStatus, ...usePeriod() };
  const list = useList(
    ['deliveries', filters],
    (client, query) => client.fetchLogs({ ...query, ...filters }),
    { live: useIsLive() },
  );
  const taskIds = useAllTasks().data?.items.map(({ id }) => id);
  const empty = useIsFiltered() ? (
    <Empty title="No delivery matches these filters" />
  ) : (
    <Empty title="No deliveries yet">A delivery is made when an event or a schedule fires a task.</Empty>
  );
  return (
    <Page
      title="Deliveries"
      actions={
        <>
          <LiveToggle />
          {mayChange && <BulkActions filters={filters} />}
        </>
      }
    >
      <FilterBar>
        <SelectFilter name="status" label="Status" choices={STATUSES} />
        <TextFilter name="taskId" label="Task" suggestions={taskIds ?? []} />
        <TextFilter name="forkId" label="Fork" />
        <TextFilter name="eventPattern" label="Event name" />
        {eventId && <TextFilter name="eventId" label="Event id" />}
        <TextFilter
          name="responseStatus"
          label="Response code"
          suggestions={['2xx', '4xx', '429', '5xx', 'none']}
        />
        <PeriodFilter />
      </FilterBar>
      <div className="card card-flush">
        <DeliveryTable list={list} empty={empty} />
      </div>
    </Page>
  );
}
