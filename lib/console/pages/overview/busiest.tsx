import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Stats } from '../../../client/index.ts';
import { ShareBar } from '../../charts/share-bar.tsx';
import { totalOf } from '../../data/stats.ts';
import { Card } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Table } from '../../parts/table.tsx';
import { useSession } from '../../session/session.ts';
import { formatCount, formatMs } from '../../text/numbers.ts';
import { TaskLink } from '../tasks/task-link.tsx';

const MOST = 8;

export function Busiest({ stats }: { stats: Stats }): ReactNode {
  const { places } = useSession();
  const tasks = stats.byTask.slice(0, MOST);
  const names = stats.byEvent
    .flatMap(({ eventPattern, ...counts }) => (eventPattern === null ? [] : { ...counts, eventPattern }))
    .slice(0, MOST);
  return (
    <div className="columns">
      <Card title="Busiest tasks" flush actions={<Link href={places.tasks}>All tasks</Link>}>
        {tasks.length ? (
          <Table
            label="Busiest tasks"
            rows={tasks}
            keyOf={({ taskId }) => taskId}
            hrefOf={({ taskId }) => places.task(taskId)}
            columns={[
              { title: 'Task', kind: 'lead', cell: ({ taskId }) => <TaskLink taskId={taskId} /> },
              {
                title: 'Deliveries',
                width: '6rem',
                kind: 'number',
                cell: (counts) => formatCount(totalOf(counts)),
              },
              {
                title: 'p95',
                width: '5.2rem',
                kind: 'extra number',
                cell: ({ durationMs }) => formatMs(durationMs.p95),
              },
              { title: 'Success', width: '10rem', cell: (counts) => <ShareBar counts={counts} /> },
            ]}
          />
        ) : (
          <Empty title="No task has fired in this period" />
        )}
      </Card>
      <Card title="Busiest events" flush actions={<Link href={places.events()}>All events</Link>}>
        {names.length ? (
          <Table
            label="Busiest events"
            rows={names}
            keyOf={({ eventPattern }) => eventPattern}
            hrefOf={({ eventPattern }) => places.events({ eventPattern })}
            columns={[
              {
                title: 'Name',
                kind: 'lead',
                cell: ({ eventPattern }) => (
                  <Link href={places.events({ eventPattern })} className="name mono">
                    {eventPattern}
                  </Link>
                ),
              },
              { title: 'Events', width: '5rem', kind: 'number', cell: ({ events }) => formatCount(events) },
              {
                title: 'Deliveries',
                width: '6rem',
                kind: 'extra number',
                cell: (counts) => formatCount(totalOf(counts)),
              },
              { title: 'Success', width: '10rem', cell: (counts) => <ShareBar counts={counts} /> },
            ]}
          />
        ) : (
          <Empty title="No event came in this period" />
        )}
      </Card>
    </div>
  );
}
