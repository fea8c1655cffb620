/** What the API answers. The OpenAPI document comes from here, and a test holds the client's types to it. */
import * as z from 'zod';
import { criterionResultSchema } from '../conditions/schema.ts';
import { anyJson } from './fields.ts';
import { delayFields, nullishFields, requestFields, ruleId } from './request-schema.ts';
import { publicSourceSchema } from './source-schema.ts';
import { DELIVERY_STATUSES, ROLES, TASK_STATUSES } from './status.ts';
import { settingFields } from './task-schema.ts';

const time = z.iso.datetime();
const text = z.string().nullable();
const headers = z.record(z.string(), z.string());
const executionType = z.enum(['EVENT', 'SCHEDULED']);

const warnings = z.array(z.object({ path: z.string(), message: z.string() })).optional();

const taskState = {
  namespace: z.string(),
  type: z.enum(['PRIMARY', 'FORK']),
  forkId: text,
  status: z.enum(TASK_STATUSES),
  createdAt: time,
  updatedAt: time,
  totalExecutions: z.int(),
  totalSuccessfulExecutions: z.int(),
  totalFailedExecutions: z.int(),
  totalErrors: z.int(),
  firstScheduledDate: time.nullable(),
  firstExecutionDate: time.nullable(),
  lastExecutionDate: time.nullable(),
  lastExecutionType: executionType.nullable(),
  lastResponseStatus: z.int().nullable(),
  lastResponseHeaders: headers.nullable(),
  lastResponseBody: text,
  firstErrorDate: time.nullable(),
  lastError: text,
  lastErrorDate: time.nullable(),
  lastErrorExecutionType: executionType.nullable(),
};

export const TASK_READ_ONLY_FIELDS = [...Object.keys(taskState), 'warnings'];

const task = z
  .object({ id: z.string(), ...nullishFields(settingFields), ...taskState })
  .required()
  .partial({ requestBody: true, lastResponseBody: true })
  .extend({ warnings });

/** A body is parsed where it is JSON, text where it is UTF-8, and otherwise (or when huge) base64. */
const bodyFields = { requestBody: anyJson.optional(), requestBodyBase64: z.string().optional() };

const event = z.object({
  id: z.string(),
  namespace: z.string(),
  eventPattern: text,
  source: text,
  taskId: text,
  forkId: text,
  contentType: text,
  size: z.int(),
  createdAt: time,
  ...nullishFields({
    ...requestFields,
    ...delayFields,
    ruleId,
    eventPatternPrefix: z.boolean(),
    conditionData: anyJson,
    forkOnly: z.boolean(),
    forkOverwrite: z.boolean(),
  }),
  ...bodyFields,
});

const attempt = z.object({
  number: z.int(),
  startedAt: time,
  durationMs: z.int().nullable(),
  responseStatus: z.int().nullable(),
  responseHeaders: headers.nullable(),
  responseBody: text.optional(),
  error: text,
});

const delivery = z.object({
  id: z.string(),
  namespace: z.string(),
  taskId: z.string(),
  forkId: text,
  eventId: text,
  eventPattern: text,
  executionType,
  status: z.enum(DELIVERY_STATUSES),
  reason: text,
  dueAt: time.nullable(),
  createdAt: time,
  requestUrl: text,
  requestMethod: requestFields.requestMethod,
  requestHeaders: headers.optional(),
  ...bodyFields,
  attemptCount: z.int(),
  attempts: z.array(attempt).describe('A list gives only the latest.'),
});

const subtask = z.object({
  id: z.string(),
  taskId: z.string(),
  forkId: text,
  eventId: z.string(),
  eventPattern: text,
  debounce: z.boolean(),
  dueAt: time,
  createdAt: time,
});

const source = z.object({
  ...publicSourceSchema.shape,
  id: z.string(),
  namespace: z.string(),
  url: z.string(),
  createdAt: time,
  updatedAt: time,
  lastRejection: z.object({ at: time, reason: z.string() }).nullable(),
});

const key = z.object({ id: z.string(), role: z.enum(ROLES), description: text, createdAt: time });

const problem = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  errors: z.array(z.object({ path: z.string(), message: z.string() })).optional(),
});

const accepted = z.object({ id: z.string(), duplicate: z.boolean(), warnings });
const batchResult = z.object({
  status: z.int(),
  id: z.string().optional(),
  error: problem.optional(),
  warnings,
});

const pulled = z.object({
  id: z.string(),
  receipt: z.string(),
  method: requestFields.requestMethod,
  headers,
  query: text.describe('For GET and DELETE, the object body as a query string.'),
  bodyBase64: z.string(),
});

function items<T extends z.ZodType>(item: T): z.ZodObject<{ items: z.ZodArray<T> }> {
  return z.object({ items: z.array(item) });
}

function page<T extends z.ZodType>(item: T): z.ZodObject<{ items: z.ZodArray<T>; cursor: typeof text }> {
  return z.object({ items: z.array(item), cursor: text });
}

export const REPLIES = {
  Problem: problem,
  Health: z.object({ status: z.literal('ok') }),
  Task: task,
  TaskPage: page(task),
  TaskResults: items(batchResult),
  Occurrences: items(time),
  SubtaskPage: page(subtask),
  Debug: z.object({
    passed: z.boolean(),
    reason: text.describe('Why no request would go out.'),
    forkId: text,
    results: z.array(criterionResultSchema),
    requests: z.array(
      z.object({
        requestUrl: text,
        requestMethod: requestFields.requestMethod,
        requestHeaders: headers,
        ...bodyFields,
      }),
    ),
  }),
  Accepted: accepted,
  EventResults: items(batchResult.extend({ duplicate: z.boolean().optional() })),
  Event: event,
  EventPage: page(event),
  Delivery: delivery,
  DeliveryPage: page(delivery),
  Progress: z.object({
    count: z.int(),
    cursor: text,
    items: z.array(batchResult).optional().describe('A result for each of `ids`, where those were given.'),
  }),
  Pulled: items(pulled),
  Settled: z.object({ id: z.string(), status: z.enum(DELIVERY_STATUSES) }),
  Secret: z.object({ secret: z.string() }),
  Source: source,
  SourcePage: page(source),
  NewKey: key.extend({ key: z.string() }),
  KeyPage: page(key),
  NamespacePage: page(z.object({ id: z.string(), createdAt: time })),
};

export type ReplyName = keyof typeof REPLIES;
export type Reply<Name extends ReplyName> = z.output<(typeof REPLIES)[Name]>;
