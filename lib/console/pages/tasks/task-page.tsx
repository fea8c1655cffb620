import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Task } from '../../../client/index.ts';
import { Health } from '../../charts/health.tsx';
import { useList } from '../../data/list.ts';
import { LIST_MS } from '../../data/pace.ts';
import { useRange, useStats } from '../../data/stats.ts';
import { useTask } from '../../data/tasks.ts';
import { LinkButton } from '../../parts/button.tsx';
import { RangePicker } from '../../parts/filters.tsx';
import { Notice } from '../../parts/notice.tsx';
import { Card, Page } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { useSession } from '../../session/session.ts';
import { isRunning, stateOfTask } from '../../text/task.ts';
import { DeliveryTable } from '../deliveries/delivery-table.tsx';
import { SendEventButton } from '../events/send-event.tsx';
import { Definition } from './definition.tsx';
import { Forks } from './forks.tsx';
import { RecoverButton } from './recover.tsx';
import { PauseButton } from './task-actions.tsx';
import { needsAttention, Remedy, Trouble } from './trouble.tsx';
import { UpNext } from './up-next.tsx';

interface Props {
  readonly id: string;
  readonly forkId: string | undefined;
}

function TaskHealth({ taskId }: { taskId: string }): ReactNode {
  const range = useRange();
  return (
    <Loaded read={useStats(range, taskId)}>
      {(stats) => <Health stats={stats} range={range} taskId={taskId} />}
    </Loaded>
  );
}

function LatestDeliveries({ id, forkId }: Props): ReactNode {
  const { places } = useSession();
  const filters = { taskId: id, forkId };
  const list = useList(
    ['deliveries', filters],
    (client, query) => client.fetchLogs({ ...query, ...filters }),
    { limit: 10 },
  );
  return (
    <Card
      title="Latest deliveries"
      flush
      actions={<Link href={places.deliveries(filters)}>All deliveries</Link>}
    >
      <DeliveryTable list={list} empty={<Empty title="No deliveries yet" />} />
    </Card>
  );
}

function Actions({ task }: { task: Task }): ReactNode {
  const { places } = useSession();
  return (
    <>
      {isRunning(task) && !needsAttention(task) && <RecoverButton task={task} />}
      {!task.pausedAt && task.status !== 'DISABLED' && <PauseButton task={task} />}
      <LinkButton icon="edit" href={places.editTask(task.id, task.forkId)}>
        Edit
      </LinkButton>
      {/* A task with a source takes events from nowhere else. */}
      {!task.source && <SendEventButton task={task} kind="primary" />}
    </>
  );
}

export function TaskPage({ id, forkId }: Props): ReactNode {
  const { places, mayChange } = useSession();
  const read = useTask(id, forkId, LIST_MS);
  const { data } = read;
  return (
    <Page
      title={forkId ?? id}
      trail={
        forkId
          ? [
              ['Tasks', places.tasks],
              [id, places.task(id)],
            ]
          : [['Tasks', places.tasks]]
      }
      badge={data && <Status pill state={stateOfTask(data)} />}
      subtitle={data?.description}
      actions={
        <>
          {!forkId && <RangePicker />}
          {data && mayChange && <Actions task={data} />}
        </>
      }
    >
      <Loaded read={read}>
        {(task) => (
          <>
            {(needsAttention(task) || task.status === 'DISABLED') && (
              <Notice tone={stateOfTask(task).tone} actions={<Remedy task={task} small />}>
                <Trouble task={task} />
              </Notice>
            )}
            {!forkId && <TaskHealth taskId={id} />}
            <div className="columns">
              <Definition task={task} />
              <UpNext task={task} />
            </div>
            <LatestDeliveries id={id} forkId={forkId} />
            {!forkId && <Forks taskId={id} />}
          </>
        )}
      </Loaded>
    </Page>
  );
}
