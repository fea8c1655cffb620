/** One task, or with `forkId` one fork of it. */
import * as z from 'zod';
import type { Context } from '../../engine/invocation/context.ts';
import type { Lane } from '../../engine/lanes/lane.ts';
import { deleteLane, disable, enable, pause, resume } from '../../engine/lanes/lifecycle.ts';
import { occurrenceFilters } from '../../model/contract/filter-schema.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { forkField } from '../../model/contract/request-schema.ts';
import { taskSchema } from '../../model/contract/task-schema.ts';
import { warningsField } from '../../model/warnings/warning.ts';
import { findLane } from '../find.ts';
import { idempotencyKeyOf, idempotencyOf } from '../input.ts';
import { json, notFound, Response } from '../response.ts';
import { N, type Route, route } from '../route.ts';
import { createTask, patchTask, putTask, type Written } from '../task-writes.ts';
import { nextTimes, taskView } from '../views/task.ts';

const path = `${N}/tasks/{id}`;
const query = z.strictObject(forkField);

/** The limit is on the task itself. Indenting, and the fields that only read back, may add to the request. */
const writing = {
  access: 'manage',
  maxBytes: 8 * LIMITS.taskBytes,
  describedBody: taskSchema,
  reply: 'Task',
} as const;

async function writtenView(context: Context, { lane, warnings }: Written): Promise<Reply<'Task'>> {
  return { ...(await taskView(context, lane)), ...warningsField(warnings) };
}

function switchRoute(
  verb: string,
  summary: string,
  change: (context: Context, lane: Lane) => Promise<Lane | undefined>,
): Route {
  return route({
    name: `${verb}Task`,
    method: 'POST',
    path: `${path}/${verb}`,
    summary,
    access: 'manage',
    query,
    reply: 'Task',
    async handle(context, request) {
      const lane = await change(context, await findLane(context, request, request.query.forkId));
      if (!lane) throw notFound('task', request.id);
      return taskView(context, lane);
    },
  });
}

export const taskRoutes = [
  route({
    ...writing,
    name: 'createTask',
    method: 'POST',
    path: `${N}/tasks`,
    summary: 'Create a task',
    statuses: [201],
    problems: { 409: 'A task has this id already, or the idempotency key was used for another request.' },
    idempotent: true,
    async handle(context, { namespace, body, headers }) {
      const idempotency = idempotencyOf('task', idempotencyKeyOf(headers), body);
      return writtenView(context, await createTask(context, namespace, body, idempotency));
    },
  }),
  route({
    ...writing,
    name: 'putTask',
    method: 'PUT',
    path,
    summary: 'Create or replace a task, restarting its schedule and its repeatMax allowance',
    statuses: [200, 201],
    async handle(context, request) {
      const { created, ...written } = await putTask(context, request, request.body);
      return json(created ? 201 : 200, await writtenView(context, written));
    },
  }),
  route({
    ...writing,
    name: 'updateTask',
    method: 'PATCH',
    path,
    summary: 'Change the fields given; null clears one',
    query,
    handle: async (context, request) =>
      writtenView(context, await patchTask(context, request, request.body, request.query.forkId)),
  }),
  route({
    name: 'getTask',
    method: 'GET',
    path,
    summary: 'Read a task or fork',
    access: 'read',
    query,
    reply: 'Task',
    handle: async (context, request) =>
      taskView(context, await findLane(context, request, request.query.forkId)),
  }),
  route({
    name: 'deleteTask',
    method: 'DELETE',
    path,
    summary: 'Delete a task or fork, with its forks, subtasks and pending deliveries',
    access: 'manage',
    statuses: [204],
    query,
    async handle(context, request) {
      await deleteLane(context, (await findLane(context, request, request.query.forkId)).state);
      return new Response(204);
    },
  }),
  switchRoute('enable', 'Enable a task or fork, which also ends MAX-ERRORS-REACHED', enable),
  switchRoute('disable', 'Disable a task or fork, cancelling its subtasks and pending deliveries', disable),
  switchRoute(
    'pause',
    'Pause a task with its forks, or one fork: deliveries are still made, and wait',
    pause,
  ),
  switchRoute('resume', 'Resume a task or fork, and send what has waited', resume),
  route({
    name: 'listOccurrences',
    method: 'GET',
    path: `${path}/occurrences`,
    summary: 'The next firing times, soonest first',
    access: 'read',
    query: z.strictObject({ ...forkField, ...occurrenceFilters }),
    reply: 'Occurrences',
    async handle(context, request) {
      const { forkId, limit, from } = request.query;
      return { items: nextTimes(context, await findLane(context, request, forkId), limit, from) };
    },
  }),
];
