/** Many tasks or forks at once. */
import * as z from 'zod';
import type { Context } from '../../engine/invocation/context.ts';
import { inParallel } from '../../engine/invocation/parallel.ts';
import { type Lane, laneOfRow } from '../../engine/lanes/lane.ts';
import { deleteLane } from '../../engine/lanes/lifecycle.ts';
import { invalidField } from '../../model/contract/errors.ts';
import { anyJson, choice, identifier, validate } from '../../model/contract/fields.ts';
import { forkFilter, taskFilters } from '../../model/contract/filter-schema.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import { cursorField, pagingFields } from '../../model/contract/query-fields.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { forkField } from '../../model/contract/request-schema.ts';
import { taskSchema } from '../../model/contract/task-schema.ts';
import { isJsonObject, type Json } from '../../model/data/json.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import { warningsField } from '../../model/warnings/warning.ts';
import { findLane } from '../find.ts';
import { childrenOf, listingOf } from '../listings.ts';
import { actOnPage, type Listing, listPage } from '../paging.ts';
import { batchResult } from '../response.ts';
import { N, route } from '../route.ts';
import { patchTask, putTask } from '../task-writes.ts';
import { nextOccurrence, taskSummary } from '../views/task.ts';

const query = z.strictObject({ ...taskFilters, ...pagingFields });

const forkQuery = query.extend(forkFilter);

type Filters = z.output<typeof forkQuery>;

function fits(context: Context, lane: Lane, filters: Filters): boolean {
  const { eventPattern: wanted, fromScheduledDate: from, toScheduledDate: to } = filters;
  const { eventPattern, eventPatterns = eventPattern === undefined ? [] : [eventPattern] } = lane.settings;
  const hasPattern = (text: string): boolean =>
    eventPatterns.some((pattern) =>
      filters.eventPatternPrefix ? pattern.startsWith(text) : pattern === text,
    );
  if (wanted !== undefined && !hasPattern(wanted)) return false;
  if (from === undefined && to === undefined) return true;
  const next = nextOccurrence(context, lane);
  return next !== undefined && next >= (from ?? next) && next <= (to ?? next);
}

function listLanes(
  context: Context,
  listing: Listing<LaneRow>,
  filters: Filters,
): Promise<Reply<'TaskPage'>> {
  const { idPrefix = '', forkId, status } = filters;
  const narrowed: Listing<LaneRow> = {
    ...listing,
    admits: ({ pk }) => pk.split('#')[2]?.startsWith(idPrefix) ?? false,
    keeps: (row) => forkId === undefined || row.forkId === forkId,
  };
  return listPage(context, narrowed, filters, async (row) => {
    const lane = await laneOfRow(context, row);
    const task = lane && fits(context, lane, filters) ? await taskSummary(context, lane) : undefined;
    return task && (status?.includes(task.status) ?? true) ? task : undefined;
  });
}

const operationFields = {
  op: choice(['put', 'patch', 'delete']).describe('What to do, as the route of that method would.'),
  id: identifier.describe("The task's id."),
  ...forkField,
};
const operation = z.strictObject({ ...operationFields, task: anyJson.optional() });

const batchOf = <T extends z.ZodType>(item: T): z.ZodObject<{ operations: z.ZodArray<T> }> =>
  z.strictObject({
    operations: z
      .array(item)
      .max(LIMITS.batchItems)
      .describe('Up to 100 operations. Those on one task are done in the order given.'),
  });

const batch = batchOf(anyJson);

async function operate(
  context: Context,
  namespace: string,
  given: Json,
): Promise<Reply<'TaskResults'>['items'][number]> {
  const { op, id, forkId, task } = validate(operation, given);
  const named = { namespace, id };
  if (op === 'delete') {
    await deleteLane(context, (await findLane(context, named, forkId)).state);
    return { status: 204, id };
  }
  if (task === undefined) throw invalidField('task', `is required for ${op}`);
  if (op === 'patch') {
    const { warnings } = await patchTask(context, named, task, forkId);
    return { status: 200, id, ...warningsField(warnings) };
  }
  if (forkId !== undefined) throw invalidField('forkId', 'cannot be given for put: an event makes a fork');
  const { created, warnings } = await putTask(context, named, task);
  return { status: created ? 201 : 200, id, ...warningsField(warnings) };
}

export const taskListRoutes = [
  route({
    name: 'listTasks',
    method: 'GET',
    path: `${N}/tasks`,
    summary: "List the namespace's tasks",
    access: 'read',
    query,
    reply: 'TaskPage',
    handle: (context, request) => listLanes(context, listingOf('TASK', request.namespace), request.query),
  }),
  route({
    name: 'listForks',
    method: 'GET',
    path: `${N}/forks`,
    summary: "List the namespace's forks",
    access: 'read',
    query: forkQuery,
    reply: 'TaskPage',
    handle: (context, request) => listLanes(context, listingOf('FORK', request.namespace), request.query),
  }),
  route({
    name: 'listTaskForks',
    method: 'GET',
    path: `${N}/tasks/{id}/forks`,
    summary: "List a task's forks",
    access: 'read',
    query: forkQuery,
    reply: 'TaskPage',
    handle: async (context, request) =>
      listLanes(context, childrenOf('FORK', (await findLane(context, request)).ref), request.query),
  }),
  route({
    name: 'clearTasks',
    method: 'DELETE',
    path: `${N}/tasks`,
    summary: "Delete the namespace's tasks, a bounded number in each call",
    access: 'manage',
    query: z.strictObject(cursorField),
    reply: 'Progress',
    handle: (context, request) =>
      actOnPage<LaneRow>(context, listingOf('TASK', request.namespace), request.query, async (row) => {
        await deleteLane(context, row);
        return true;
      }),
  }),
  route({
    name: 'batchTasks',
    method: 'POST',
    path: `${N}/batch/tasks`,
    summary: 'Put, patch or delete up to 100 tasks, with a result for each',
    access: 'manage',
    describedBody: batchOf(
      z.strictObject({
        ...operationFields,
        task: taskSchema.optional().describe('The body of a `put` or a `patch`.'),
      }),
    ),
    reply: 'TaskResults',
    async handle(context, { namespace, body }) {
      const { operations } = validate(batch, body);
      const idOf = (given: Json): string | undefined =>
        isJsonObject(given) && typeof given.id === 'string' ? given.id.trim() : undefined;
      const items: Reply<'TaskResults'>['items'] = [];
      // Operations on one task go in the order given.
      await inParallel(
        [...Map.groupBy(operations.entries(), ([, given]) => idOf(given))],
        async ([id, own]) => {
          for (const [index, given] of own)
            items[index] = await batchResult(context, id, () => operate(context, namespace, given));
        },
      );
      return { items };
    },
  }),
];
