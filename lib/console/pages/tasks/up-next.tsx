import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Delivery, HookwheelClient, Subtask, Task } from '../../../client/index.ts';
import { LIST_MS } from '../../data/pace.ts';
import { useRead } from '../../data/read.ts';
import { Card } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Clipped, Table } from '../../parts/table.tsx';
import { Ago } from '../../parts/time.tsx';
import { useSession } from '../../session/session.ts';
import { plural } from '../../text/numbers.ts';
import { formatInZone } from '../../text/time.ts';
import { Reason } from '../deliveries/reason.tsx';

const OF_EACH_KIND = 5;

interface Upcoming {
  readonly occurrences: readonly string[];
  readonly subtasks: readonly Subtask[];
  readonly pending: readonly Delivery[];
  readonly hasMore: boolean;
}

interface Entry {
  readonly key: string;
  /** Null for what is held until something else happens. */
  readonly dueAt: string | null;
  readonly kind: string;
  readonly what: ReactNode;
  readonly href?: string;
}

async function readUpcoming(client: HookwheelClient, task: Task): Promise<Upcoming> {
  const { namespace, id, forkId } = task;
  const paging = { limit: OF_EACH_KIND, order: 'asc' } as const;
  const [occurrences, subtasks, pending] = await Promise.all([
    task.scheduledDate
      ? client.fetchOccurrences({ namespace, id, forkId, limit: OF_EACH_KIND })
      : { items: [] },
    client.fetchSubtasks({ namespace, id, forkId, ...paging }),
    client.fetchLogs({ namespace, taskId: id, forkId: forkId ?? undefined, status: 'PENDING', ...paging }),
  ]);
  return {
    occurrences: occurrences.items,
    subtasks: subtasks.items,
    pending: pending.items,
    hasMore: Boolean(subtasks.cursor ?? pending.cursor),
  };
}

function kindOf({ eventCount, debounce }: Subtask): string {
  if (eventCount !== undefined) return 'Batch';
  return debounce ? 'Window' : 'Delay';
}

export function UpNext({ task }: { task: Task }): ReactNode {
  const { places } = useSession();
  const read = useRead(
    ['up next', task.id, task.forkId, Boolean(task.scheduledDate)],
    (client) => readUpcoming(client, task),
    { every: 2 * LIST_MS },
  );
  const entriesOf = ({ occurrences, subtasks, pending }: Upcoming): Entry[] => [
    ...occurrences.map((time) => ({
      key: time,
      dueAt: time,
      kind: 'Occurrence',
      what: formatInZone(time, task.timezone ?? undefined),
    })),
    ...subtasks.map((subtask) => {
      const { id, dueAt, eventId, eventCount, eventPattern, forkId } = subtask;
      const events = eventCount === undefined ? (eventPattern ?? 'An event') : plural(eventCount, 'event');
      return {
        key: id,
        dueAt,
        kind: kindOf(subtask),
        what: <Clipped text={forkId ? `${events} for ${forkId}` : events} />,
        href: places.event(eventId),
      };
    }),
    ...pending.map((delivery) => {
      const isRetry = delivery.waitingFor === 'BACKOFF';
      return {
        key: delivery.id,
        dueAt: isRetry ? delivery.dueAt : null,
        kind: isRetry ? 'Retry' : 'Delivery',
        what: <Reason delivery={delivery} />,
        href: places.delivery(delivery.id),
      };
    }),
  ];
  const allPending = read.data?.pending.length ? (
    <Link href={places.deliveries({ taskId: task.id, forkId: task.forkId, status: 'PENDING' })}>
      All pending
    </Link>
  ) : null;
  return (
    <Card title="Up next" flush actions={allPending}>
      <Loaded read={read}>
        {(upcoming) => {
          const entries = entriesOf(upcoming).toSorted((one, other) =>
            (one.dueAt ?? '').localeCompare(other.dueAt ?? ''),
          );
          if (!entries.length)
            return (
              <Empty title="Nothing is waiting">Occurrences, open windows and retries appear here.</Empty>
            );
          return (
            <>
              <Table
                label="Up next"
                rows={entries}
                keyOf={({ key }) => key}
                hrefOf={({ href }) => href}
                columns={[
                  {
                    title: 'When',
                    width: '6rem',
                    cell: ({ dueAt }) => (dueAt ? <Ago time={dueAt} /> : 'Held'),
                  },
                  {
                    title: 'Kind',
                    width: '7rem',
                    cell: ({ kind, href }) =>
                      href ? (
                        <Link href={href} className="name">
                          {kind}
                        </Link>
                      ) : (
                        kind
                      ),
                  },
                  { title: 'What', kind: 'line', cell: ({ what }) => <span className="muted">{what}</span> },
                ]}
              />
              {upcoming.hasMore && <p className="pager muted">More are waiting behind these.</p>}
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}
