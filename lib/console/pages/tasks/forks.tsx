import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { TaskStatus } from '../../../client/index.ts';
import { useAddress } from '../../data/address.ts';
import { useList } from '../../data/list.ts';
import { SelectFilter, TextFilter } from '../../parts/filters.tsx';
import { Card } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Clipped, PagedTable } from '../../parts/table.tsx';
import { Ago } from '../../parts/time.tsx';
import { useSession } from '../../session/session.ts';
import { formatCount, NOTHING } from '../../text/numbers.ts';
import { stateOfTask } from '../../text/task.ts';
import { STATUS_CHOICES } from './status-choices.ts';

/** It is left out for a task that has no forks. */
export function Forks({ taskId }: { taskId: string }): ReactNode {
  const { places } = useSession();
  const { fork, forkStatus } = useAddress();
  const filters = { id: taskId, forkId: fork, status: forkStatus?.split(',') as TaskStatus[] | undefined };
  const isFiltered = Boolean(fork ?? forkStatus);
  // A filter may have to read through every fork, which is too much to repeat every few seconds.
  const list = useList(['forks', filters], (client, query) => client.fetchForks({ ...query, ...filters }), {
    limit: 10,
    live: !isFiltered,
  });
  if (!isFiltered && list.page === 1 && list.read.data?.items.length === 0) return null;
  const controls = (
    <>
      <TextFilter name="fork" label="Fork id" />
      <SelectFilter name="forkStatus" label="Status of forks" choices={STATUS_CHOICES} />
    </>
  );
  return (
    <Card title="Forks" flush actions={controls}>
      <PagedTable
        label="Forks"
        list={list}
        empty={<Empty title="No fork matches" />}
        keyOf={({ forkId }) => forkId ?? ''}
        hrefOf={({ forkId }) => places.task(taskId, forkId)}
        columns={[
          {
            title: 'Fork',
            width: '24%',
            kind: 'lead',
            cell: ({ forkId }) => (
              <Link href={places.task(taskId, forkId)} className="name mono">
                {forkId}
              </Link>
            ),
          },
          { title: 'Status', width: '8.5rem', cell: (each) => <Status state={stateOfTask(each)} /> },
          {
            title: 'Last error',
            kind: 'line',
            cell: ({ lastError }) => <Clipped className="muted" text={lastError} />,
          },
          {
            title: 'Succeeded',
            width: '6.5rem',
            kind: 'number',
            cell: (each) => formatCount(each.totalSuccessfulExecutions),
          },
          {
            title: 'Failed',
            width: '5rem',
            kind: 'number',
            cell: (each) => formatCount(each.totalFailedExecutions),
          },
          {
            title: 'Last fired',
            width: '7rem',
            kind: 'extra number',
            cell: ({ lastExecutionDate }) => (lastExecutionDate ? <Ago time={lastExecutionDate} /> : NOTHING),
          },
        ]}
      />
    </Card>
  );
}
