import type { ReactNode } from 'react';
import type { Task } from '../../../client/index.ts';
import { Health } from '../../charts/health.tsx';
import { LIST_MS } from '../../data/pace.ts';
import { useRead } from '../../data/read.ts';
import { useSources } from '../../data/sources.ts';
import { useRange, useStats } from '../../data/stats.ts';
import { useAllTasks } from '../../data/tasks.ts';
import { RangePicker } from '../../parts/filters.tsx';
import { Page } from '../../parts/page.tsx';
import { Loaded } from '../../parts/states.tsx';
import { isRunning } from '../../text/task.ts';
import { Attention } from './attention.tsx';
import { Busiest } from './busiest.tsx';
import { FirstWebhook } from './first-webhook.tsx';

const TASKS_MS = 3 * LIST_MS;

function Dashboard({ tasks, isPartial }: { tasks: readonly Task[]; isPartial: boolean }): ReactNode {
  const range = useRange();
  const stats = useStats(range);
  const sources = useSources(TASKS_MS);
  return (
    <>
      <Loaded read={sources} rows={1}>
        {(all) => <Attention tasks={tasks} sources={all} stats={stats.data} range={range} />}
      </Loaded>
      {isPartial && (
        <p className="muted">
          Only the newest {tasks.length} tasks are watched here. Filter the list of tasks by status to check
          the others.
        </p>
      )}
      <Loaded read={stats} rows={8}>
        {(data) => (
          <>
            <Health stats={data} range={range} />
            <Busiest stats={data} />
          </>
        )}
      </Loaded>
    </>
  );
}

export function OverviewPage(): ReactNode {
  const tasks = useAllTasks(TASKS_MS);
  // A task with a schedule needs no event, and one in trouble needs the dashboard.
  const awaitsEvent = tasks.data?.items.every(
    (task) => isRunning(task) && !task.scheduledDate && task.source === null,
  );
  const isUnused = useRead(
    ['is unused'],
    async (client, namespace) => {
      const pages = await Promise.all([
        client.fetchEvents({ namespace, limit: 1 }),
        client.fetchLogs({ namespace, limit: 1 }),
      ]);
      return pages.every(({ items }) => !items.length);
    },
    { every: (unused) => unused !== false && LIST_MS },
  );
  return (
    <Page title="Overview" actions={!(isUnused.data && awaitsEvent) && <RangePicker />}>
      <Loaded read={isUnused} rows={8}>
        {(unused) => (
          <Loaded read={tasks} rows={8}>
            {({ items, cursor }) =>
              unused && awaitsEvent ? (
                <FirstWebhook task={items[0]} />
              ) : (
                <Dashboard tasks={items} isPartial={cursor !== null} />
              )
            }
          </Loaded>
        )}
      </Loaded>
    </Page>
  );
}
