import type { ReactNode } from 'react';
import type { Counts, Task, TaskStatus } from '../../../client/index.ts';
import { ShareBar } from '../../charts/share-bar.tsx';
import { useAddress } from '../../data/address.ts';
import { useList } from '../../data/list.ts';
import { LAST_DAY, totalOf, useStats } from '../../data/stats.ts';
import { LinkButton } from '../../parts/button.tsx';
import { FilterBar, SelectFilter, TextFilter, useIsFiltered } from '../../parts/filters.tsx';
import { Page } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Clipped, PagedTable } from '../../parts/table.tsx';
import { Ago } from '../../parts/time.tsx';
import { useSession } from '../../session/session.ts';
import { formatCount, NOTHING } from '../../text/numbers.ts';
import { destinationOf, isRetrying, RETRYING, stateOfTask, triggerOf, waitOf } from '../../text/task.ts';
import { STATUS_CHOICES } from './status-choices.ts';
import { TaskLink } from './task-link.tsx';
import { needsAttention, Remedy } from './trouble.tsx';

function TwoLines({ first, second }: { first: ReactNode; second: ReactNode }): ReactNode {
  return (
    <div className="two-lines">
      <div>{first}</div>
      <div className="muted small">{second}</div>
    </div>
  );
}

function Health({ task, counts }: { task: Task; counts: Counts | undefined }): ReactNode {
  const retrying = isRetrying(task, counts);
  const isFailing = retrying || (needsAttention(task) && !task.pausedAt);
  return (
    <TwoLines
      first={<Status state={retrying ? RETRYING : stateOfTask(task)} />}
      second={isFailing && <Clipped text={task.lastError} />}
    />
  );
}

function timing(task: Task): ReactNode {
  if (!task.scheduledDate) return waitOf(task) || (task.conditionFilter && 'With a condition');
  return (
    <>
      Next <Ago time={task.scheduledDate} />
    </>
  );
}

export function TasksPage(): ReactNode {
  const { places, mayChange } = useSession();
  const { status, idPrefix, eventPattern } = useAddress();
  const filters = {
    status: status?.split(',') as TaskStatus[] | undefined,
    idPrefix,
    eventPattern,
    eventPatternPrefix: eventPattern ? true : undefined,
  };
  const list = useList(['tasks', filters], (client, query) => client.fetchTasks({ ...query, ...filters }));
  const stats = useStats(LAST_DAY).data;
  const counts = new Map(stats?.byTask.map((each) => [each.taskId, each]));
  const deliveriesOf = ({ id }: Task): string => {
    const own = counts.get(id);
    return stats ? formatCount(own ? totalOf(own) : 0) : NOTHING;
  };
  const empty = useIsFiltered() ? (
    <Empty title="No task matches these filters" />
  ) : (
    <Empty title="No tasks yet">
      A task says which URL to call, and when: on events, at a time or repeatedly.
    </Empty>
  );
  const create = mayChange && (
    <LinkButton kind="primary" icon="plus" href={places.newTask}>
      New task
    </LinkButton>
  );
  return (
    <Page title="Tasks" actions={create}>
      <FilterBar>
        <SelectFilter name="status" label="Status" choices={STATUS_CHOICES} />
        <TextFilter name="idPrefix" label="Id starts with" />
        <TextFilter name="eventPattern" label="Pattern starts with" />
      </FilterBar>
      <div className="card card-flush">
        <PagedTable
          label="Tasks"
          list={list}
          empty={empty}
          keyOf={({ id }) => id}
          hrefOf={({ id }) => places.task(id)}
          columns={[
            {
              title: 'Task',
              kind: 'lead',
              cell: (task) => (
                <TwoLines
                  first={<TaskLink taskId={task.id} />}
                  second={<Clipped text={destinationOf(task)} />}
                />
              ),
            },
            {
              title: 'Status',
              width: '16%',
              cell: (task) => <Health task={task} counts={counts.get(task.id)} />,
            },
            {
              title: 'Fires on',
              width: '22%',
              kind: 'line',
              cell: (task) => (
                <TwoLines first={<Clipped className="mono" text={triggerOf(task)} />} second={timing(task)} />
              ),
            },
            { title: 'Last 24 h', width: '5.6rem', kind: 'extra number', cell: deliveriesOf },
            { title: 'Success', width: '10rem', cell: ({ id }) => <ShareBar counts={counts.get(id)} /> },
            {
              title: 'Last fired',
              width: '6rem',
              kind: 'extra number',
              cell: ({ id, lastExecutionDate }) =>
                lastExecutionDate ? <Ago time={lastExecutionDate} /> : counts.has(id) ? 'in forks' : NOTHING,
            },
            mayChange && {
              title: 'Actions',
              width: '7.2rem',
              kind: 'tools',
              cell: (task) => needsAttention(task) && <Remedy task={task} small />,
            },
          ]}
        />
      </div>
    </Page>
  );
}
