import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Delivery, HookwheelClient, Subtask, Task } from '../../../client/index.ts';
import { LIST_MS } from '../../data/pace.ts';
import type { Places } from '../../data/places.ts';
import { useRead } from '../../data/read.ts';
import { Card } from '../../parts/page.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { Clipped, Table } from '../../parts/table.tsx';
import { Ago } from '../../parts/time.tsx';
import { useSession } from '../../session/session.ts';
import { failureOf, WAITS } from '../../text/delivery.ts';
import { plural } from '../../text/numbers.ts';
import { formatInZone } from '../../text/time.ts';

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
    hasMore: Boolean(subtasks.cursor ?? (pending.items.at(-1)?.waitingFor === 'BACKOFF' && pending.cursor)),
  };
}

function kindOf({ eventCount, debounce }: Subtask): string {
  if (eventCount !== undefined) return 'Batch';
  return debounce ? 'Window' : 'Delay';
}

function heldEntries(held: readonly Delivery[], task: Task, places: Places): Entry[] {
  const href = places.deliveries({ taskId: task.id, forkId: task.forkId, status: 'PENDING' });
  return [...new Set(held.map(({ waitingFor }) => waitingFor))].map((wait) => ({
    key: `held ${wait}`,
    dueAt: null,
    kind: 'Deliveries',
    what: wait && wait !== 'BACKOFF' ? WAITS[wait] : 'About to start',
    href,
  }));
}

function subtaskEntry(subtask: Subtask, places: Places): Entry {
  const { id, dueAt, eventId, eventCount, eventPattern, forkId } = subtask;
  const events = eventCount === undefined ? (eventPattern ?? 'An event') : plural(eventCount, 'event');
  const what = <Clipped text={forkId ? `${events} for ${forkId}` : events} />;
  return { key: id, dueAt, kind: kindOf(subtask), what, href: places.event(eventId) };
}

/** Soonest first, and then what is held. */
function entriesOf({ occurrences, subtasks, pending }: Upcoming, task: Task, places: Places): Entry[] {
  const { breakerState, timezone } = task;
  const { retries = [], held = [] } = Object.groupBy(pending, ({ waitingFor }) =>
    waitingFor === 'BACKOFF' ? 'retries' : 'held',
  );
  const timed: Entry[] = [
    ...occurrences.map((time) => ({
      key: time,
      dueAt: time,
      kind: 'Occurrence',
      what: formatInZone(time, timezone ?? undefined),
    })),
    ...subtasks.map((subtask) => subtaskEntry(subtask, places)),
    ...retries.map(({ id, dueAt, attempts }) => ({
      key: id,
      dueAt,
      kind: 'Retry',
      what: <Clipped text={failureOf(attempts.at(-1))} />,
      href: places.delivery(id),
    })),
    ...(breakerState
      ? [
          {
            key: 'probe',
            dueAt: breakerState.nextProbeAt,
            kind: 'Probe',
            what: 'One delivery tries the receiver',
          },
        ]
      : []),
  ];
  return [
    ...timed.toSorted((one, other) => (one.dueAt ?? '').localeCompare(other.dueAt ?? '')),
    ...heldEntries(held, task, places),
  ];
}

export function UpNext({ task }: { task: Task }): ReactNode {
  const { places } = useSession();
  const read = useRead(
    ['up next', task.id, task.forkId, Boolean(task.scheduledDate)],
    (client) => readUpcoming(client, task),
    { every: 2 * LIST_MS },
  );
  const allPending = read.data?.pending.length ? (
    <Link href={places.deliveries({ taskId: task.id, forkId: task.forkId, status: 'PENDING' })}>
      All pending
    </Link>
  ) : null;
  return (
    <Card title="Up next" flush actions={allPending}>
      <Loaded read={read}>
        {(upcoming) => {
          const entries = entriesOf(upcoming, task, places);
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
                    cell: ({ dueAt }) => (dueAt ? <Ago time={dueAt} /> : 'Waiting'),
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
