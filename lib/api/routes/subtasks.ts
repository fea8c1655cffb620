import * as z from 'zod';
import { nudgeBatch } from '../../engine/batches/collect.ts';
import { cancelMembers, surveyMembers } from '../../engine/batches/members.ts';
import { endSubtask } from '../../engine/executions/subtasks.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { type Lane, readLane, wants } from '../../engine/lanes/lane.ts';
import { CANCELLED_BY_HAND } from '../../engine/trace/fates.ts';
import { batchLimitsOf, closingTime } from '../../model/contract/batch.ts';
import { cursorField, pagingFields } from '../../model/contract/query-fields.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { forkField } from '../../model/contract/request-schema.ts';
import { digest } from '../../model/stored/ids.ts';
import { partitions, WINDOW_KEY } from '../../model/stored/keys.ts';
import type { BatchRow } from '../../model/stored/rows/batch.ts';
import type { SubtaskRow } from '../../model/stored/rows/execution.ts';
import { isoTime } from '../../model/time/time.ts';
import { findLane } from '../find.ts';
import { childrenOf } from '../listings.ts';
import { actOnPage, type Listing, listPage } from '../paging.ts';
import { N, route } from '../route.ts';

const path = `${N}/tasks/{id}/subtasks`;

/** A task's list has its forks' subtasks too. */
function subtasksOf({ ref, fork }: Lane): Listing<SubtaskRow | BatchRow> {
  const partition = partitions.subtasks(ref);
  return fork ? { name: partition, streams: [{ partition }] } : childrenOf('SUBTASK', ref);
}

async function subtaskView(
  context: Context,
  row: SubtaskRow | BatchRow,
): Promise<Reply<'SubtaskPage'>['items'][number] | undefined> {
  const { dueAt, createdAt } = row;
  const lane = await readLane(context, row);
  const isBatch = 'opener' in row;
  const event = isBatch ? row.opener : row.waiting?.event;
  if (!event || dueAt === undefined || !lane || (isBatch ? lane.disabled : !wants(lane, row)))
    return undefined;
  const members = isBatch ? await surveyMembers(context, row) : undefined;
  const limits = batchLimitsOf(lane.settings);
  return {
    id: `sub_${digest(26, row.pk, row.sk, createdAt)}`,
    taskId: row.taskId,
    forkId: row.forkId ?? null,
    eventId: event.id,
    eventPattern: event.name ?? null,
    eventCount: members?.count,
    debounce: row.sk === WINDOW_KEY,
    dueAt: isoTime(members && limits ? closingTime(limits, createdAt, members.lastAt) : dueAt),
    createdAt: isoTime(createdAt),
  };
}

async function cancelSubtask(context: Context, row: SubtaskRow | BatchRow): Promise<boolean> {
  if (!('opener' in row)) return endSubtask(context, row, CANCELLED_BY_HAND);
  await cancelMembers(context, row);
  // If an event has come meanwhile, the row stays for it.
  const isGone = row.closing === undefined && (await context.store.remove(row, ['count']));
  if (!isGone) await nudgeBatch(context, row);
  return true;
}

export const subtaskRoutes = [
  route({
    name: 'listSubtasks',
    method: 'GET',
    path,
    summary: 'List the executions that are waiting out a delay, a debounce window or a batch',
    access: 'read',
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
      return actOnPage(context, subtasksOf(lane), request.query, (row) => cancelSubtask(context, row));
    },
  }),
];
