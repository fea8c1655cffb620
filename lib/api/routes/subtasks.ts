import * as z from 'zod';
import { endSubtask } from '../../engine/executions/subtasks.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { type Lane, readLane, wants } from '../../engine/lanes/lane.ts';
import { cursorField, pagingFields } from '../../model/contract/query-fields.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { forkField } from '../../model/contract/request-schema.ts';
import { digest } from '../../model/stored/ids.ts';
import { partitions, WINDOW_KEY } from '../../model/stored/keys.ts';
import type { SubtaskRow } from '../../model/stored/rows/execution.ts';
import { isoTime } from '../../model/time/time.ts';
import { findLane } from '../find.ts';
import { childrenOf } from '../listings.ts';
import { actOnPage, type Listing, listPage } from '../paging.ts';
import { N, route } from '../route.ts';

const path = `${N}/tasks/{id}/subtasks`;

/** A task's list has its forks' subtasks too. */
function subtasksOf({ ref, fork }: Lane): Listing<SubtaskRow> {
  const partition = partitions.subtasks(ref);
  return fork ? { name: partition, streams: [{ partition }] } : childrenOf('SUBTASK', ref);
}

async function subtaskView(
  context: Context,
  row: SubtaskRow,
): Promise<Reply<'SubtaskPage'>['items'][number] | undefined> {
  const { waiting, dueAt, createdAt } = row;
  if (!waiting || dueAt === undefined || !wants(await readLane(context, row), row)) return undefined;
  return {
    id: `sub_${digest(26, row.pk, row.sk, createdAt)}`,
    taskId: row.taskId,
    forkId: row.forkId ?? null,
    eventId: waiting.event.id,
    eventPattern: waiting.event.name ?? null,
    debounce: row.sk === WINDOW_KEY,
    dueAt: isoTime(dueAt),
    createdAt: isoTime(createdAt),
  };
}

export const subtaskRoutes = [
  route({
    name: 'listSubtasks',
    method: 'GET',
    path,
    summary: 'List the executions that are waiting out a delay or a debounce window',
    access: 'manage',
    query: z.strictObject({ ...forkField, ...pagingFields }),
    reply: 'SubtaskPage',
    async handle(context, request) {
      const lane = await findLane(context, request, request.query.forkId);
      return listPage(context, subtasksOf(lane), request.query, (row) => subtaskView(context, row));
    },
  }),
  route({
    name: 'cancelSubtasks',
    method: 'DELETE',
    path,
    summary: 'Cancel the waiting executions, a bounded number in each call',
    access: 'manage',
    query: z.strictObject({ ...forkField, ...cursorField }),
    reply: 'Progress',
    async handle(context, request) {
      const lane = await findLane(context, request, request.query.forkId);
      return actOnPage(context, subtasksOf(lane), request.query, (row) => endSubtask(context, row));
    },
  }),
];
