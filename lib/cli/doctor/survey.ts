/** Reads a namespace's tasks and forks once, for all the checks on them. No list can be filtered by breaker. */
import type { Page, Paging, Task } from '../../client/index.ts';
import { SECOND } from '../../model/time/duration.ts';
import { LARGEST_PAGE } from '../output/results.ts';
import type { Session } from '../session.ts';

export interface Survey {
  /** The tasks, and then the forks. */
  readonly found: readonly Task[];
  readonly parentOf: (fork: Task) => Task | undefined;
  /** Whether the namespace has more than were read. */
  readonly isPartial: boolean;
}

/** A namespace may have millions of forks. */
const READING_MS = 10 * SECOND;

async function firstOf(read: (paging: Paging) => Promise<Page<Task>>): Promise<Page<Task>> {
  const deadline = performance.now() + READING_MS;
  const found: Page<Task> = { items: [], cursor: null };
  do {
    const { items, cursor } = await read({ limit: LARGEST_PAGE, cursor: found.cursor });
    found.items.push(...items);
    found.cursor = cursor;
  } while (found.cursor && performance.now() < deadline);
  return found;
}

export async function readSurvey({ client, namespace }: Session): Promise<Survey> {
  const [tasks, forks] = await Promise.all([
    firstOf((paging) => client.fetchTasks({ namespace, ...paging })),
    firstOf((paging) => client.fetchForks({ namespace, ...paging })),
  ]);
  const byId = new Map(tasks.items.map((task) => [task.id, task]));
  return {
    found: [...tasks.items, ...forks.items],
    parentOf: ({ id }) => byId.get(id),
    isPartial: Boolean(tasks.cursor ?? forks.cursor),
  };
}
