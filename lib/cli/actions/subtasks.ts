import type { Subtask } from '../../client/index.ts';
import { batchOf, laneOf } from '../output/delivery.ts';
import { type Columns, toTheSecond } from '../output/layout.ts';
import { type LimitFlags, printList } from '../output/results.ts';
import type { Session } from '../session.ts';
import { changeInBulk } from './bulk.ts';
import type { ForkFlags } from './each-task.ts';

const COLUMNS: Columns<Subtask> = {
  TASK: laneOf,
  KIND: (subtask) => batchOf(subtask) ?? (subtask.debounce ? 'debounce' : 'delay'),
  SINCE: ({ createdAt }) => toTheSecond(createdAt),
  DUE: ({ dueAt }) => toTheSecond(dueAt),
  NAME: ({ eventPattern }) => eventPattern,
  EVENT: ({ eventId }) => eventId,
};

export function list(session: Session, flags: ForkFlags & LimitFlags, id: string): Promise<void> {
  const { client, namespace } = session;
  return printList(session, flags, {
    noun: 'subtask',
    owner: laneOf({ taskId: id, forkId: flags.fork ?? null }),
    columns: COLUMNS,
    read: (paging) => client.fetchSubtasks({ namespace, id, forkId: flags.fork, ...paging }),
  });
}

export function cancel(session: Session, flags: ForkFlags, id: string): Promise<void> {
  const { client, namespace } = session;
  return changeInBulk(session, flags, {
    verb: 'cancel',
    done: 'Cancelled',
    noun: 'subtask',
    ids: [],
    filters: { taskId: id, forkId: flags.fork },
    start: () => client.cancelSubtasks({ namespace, id, forkId: flags.fork }),
  });
}
