import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Source, Stats, Task, TaskCounts } from '../../../client/index.ts';
import { useRead } from '../../data/read.ts';
import { isRejecting } from '../../data/sources.ts';
import { failedOf, type Range } from '../../data/stats.ts';
import { LinkButton } from '../../parts/button.tsx';
import { Notice } from '../../parts/notice.tsx';
import { Card } from '../../parts/page.tsx';
import { Failure, Loading } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Ago } from '../../parts/time.tsx';
import { type Session, useSession } from '../../session/session.ts';
import { sentence } from '../../text/errors.ts';
import { countDeliveries } from '../../text/numbers.ts';
import type { State } from '../../text/state.ts';
import { isRetrying, nameOf, RETRYING, stateOfTask } from '../../text/task.ts';
import { MINUTE } from '../../text/time.ts';
import { EditSourceButton } from '../sources/source-dialog.tsx';
import { TaskLink } from '../tasks/task-link.tsx';
import { needsAttention, Remedy, Trouble } from '../tasks/trouble.tsx';

const MOST_OF_A_KIND = 8;

interface Concern {
  readonly key: string;
  readonly state: State;
  readonly subject: ReactNode;
  readonly text: ReactNode;
  readonly remedy: ReactNode;
}

function aboutTask(task: Task): Concern {
  return {
    key: `task ${nameOf(task)}`,
    state: stateOfTask(task),
    subject: <TaskLink taskId={task.id} forkId={task.forkId} />,
    text: <Trouble task={task} />,
    remedy: <Remedy task={task} small />,
  };
}

function aboutSource(source: Source, { places, mayChange }: Session): Concern {
  const { id, lastRejection } = source;
  return {
    key: `source ${id}`,
    state: { label: 'Rejecting', tone: 'warn' },
    subject: (
      <Link href={places.sources} className="name">
        {id}
      </Link>
    ),
    text: lastRejection && (
      <>
        A webhook was refused <Ago time={lastRejection.at} />. {sentence(lastRejection.reason)}
      </>
    ),
    remedy: mayChange && (
      <EditSourceButton source={source} small>
        Fix source
      </EditSourceButton>
    ),
  };
}

function toReview(taskId: string, state: State, text: string, href: string): Concern {
  return {
    key: `${state.label} ${taskId}`,
    state,
    subject: <TaskLink taskId={taskId} />,
    text,
    remedy: (
      <LinkButton small icon="search" href={href}>
        Review
      </LinkButton>
    ),
  };
}

/** What the counts show of tasks whose status is in order. */
function aboutCounts(counts: TaskCounts, { tasks, stats, range }: Props, { places }: Session): Concern[] {
  const { taskId, deliveries } = counts;
  const task = tasks.find(({ id }) => id === taskId);
  const listed = (status: string): string =>
    places.deliveries({ taskId, status, from: stats?.buckets[0]?.start });
  const retrying = `${sentence(task?.lastError ?? '')} It has ${countDeliveries(deliveries.PENDING)} pending.`;
  const failed = `${countDeliveries(failedOf(counts))} failed for good in ${range.words}.`;
  return [
    ...(task && isRetrying(task, counts) ? [toReview(taskId, RETRYING, retrying, listed('PENDING'))] : []),
    ...(failedOf(counts)
      ? [toReview(taskId, { label: 'Failures', tone: 'warn' }, failed, listed('FAILED,SKIPPED'))]
      : []),
  ];
}

interface Props {
  readonly tasks: readonly Task[];
  readonly sources: readonly Source[];
  readonly stats: Stats | undefined;
  readonly range: Range;
}

export function Attention(props: Props): ReactNode {
  const { tasks, sources, stats } = props;
  const session = useSession();
  // Finding none means reading through every fork, so this is asked far less often than the rest.
  const forks = useRead(
    ['troubled forks'],
    (client, namespace) =>
      client.fetchForks({ namespace, status: ['MAX-ERRORS-REACHED', 'PAUSED'], limit: 100 }),
    { every: () => 5 * MINUTE },
  );
  const troubled = tasks
    .filter(needsAttention)
    .toSorted((one, other) => Number(Boolean(one.pausedAt)) - Number(Boolean(other.pausedAt)));
  const isListed = (id: string): boolean => troubled.some((task) => task.id === id);
  const kinds: Concern[][] = [
    troubled.map(aboutTask),
    (forks.data?.items ?? []).filter(({ id }) => !isListed(id)).map(aboutTask),
    sources.filter(isRejecting).map((source) => aboutSource(source, session)),
    (stats?.byTask ?? []).flatMap((counts) =>
      isListed(counts.taskId) ? [] : aboutCounts(counts, props, session),
    ),
  ];
  const concerns = kinds.flatMap((kind) => kind.slice(0, MOST_OF_A_KIND));
  const hidden = kinds.flat().length - concerns.length;
  if (!concerns.length) {
    if (forks.error) return <Failure error={forks.error} retry={forks.refetch} />;
    if (!stats || !forks.data) return <Loading rows={1} />;
    return (
      <Notice tone="good">
        <strong>Nothing needs attention.</strong> No task is halted, paused or behind an open breaker, and no
        source is refusing webhooks.
      </Notice>
    );
  }
  return (
    <Card
      title="Needs attention"
      flush
      actions={hidden > 0 && <Link href={session.places.tasks}>{hidden} more</Link>}
    >
      <ul className="concerns">
        {concerns.map(({ key, state, subject, text, remedy }) => (
          <li key={key}>
            <Status state={state} />
            <span className="concern-subject">{subject}</span>
            <span className="concern-text muted">{text}</span>
            <span className="actions">{remedy}</span>
          </li>
        ))}
      </ul>
    </Card>
  );
}
