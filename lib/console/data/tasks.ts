import type { Page, Task } from '../../client/index.ts';
import { type Read, useRead } from './read.ts';

/** The newest 1,000 tasks. */
export function useAllTasks(every: number | false = false): Read<Page<Task>> {
  return useRead(['all tasks'], (client, namespace) => client.fetchTasks({ namespace, limit: 1000 }), {
    every,
  });
}

export function useTask(id: string, forkId: string | undefined, every: number | false = false): Read<Task> {
  return useRead(['task', id, forkId], (client, namespace) => client.getTask({ namespace, id, forkId }), {
    every,
  });
}
