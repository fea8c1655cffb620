/** What the statistics are asked, and what they answer. */
import * as z from 'zod';
import { DAY, HOUR, MINUTE } from '../time/duration.ts';
import { choice, identifier } from './fields.ts';
import { endTime, startTime } from './query-fields.ts';
import { DELIVERY_STATUSES, type DeliveryStatus } from './status.ts';

export const STEP_MS = { '1m': MINUTE, '1h': HOUR, '1d': DAY } as const;

export const statsFilters = {
  from: startTime
    .optional()
    .describe('Counts what was made at this time or later. The default is 24 buckets up to `to`.'),
  to: endTime.optional().describe('Counts what was made at this time or earlier. The default is now.'),
  step: choice(['1m', '1h', '1d']).optional().describe('The length of a bucket. The default is `1h`.'),
  taskId: identifier
    .optional()
    .describe('Counts only the deliveries of this task and its forks, and the events that they carry.'),
};

const statusCounts = Object.fromEntries(
  DELIVERY_STATUSES.map((status) => [status, z.int().describe(`How many are \`${status}\`.`)]),
) as Record<DeliveryStatus, z.ZodInt>;

const counts = z.object({
  events: z.int().describe('How many events were accepted. For a task, how many its deliveries carry.'),
  deliveries: z
    .object(statusCounts)
    .describe('How many deliveries were made, by the status that they have now.'),
  durationMs: z
    .object({
      p50: z.int().nullable().describe('Half of the attempts took this long or less.'),
      p95: z.int().nullable().describe('Nineteen in twenty of the attempts took this long or less.'),
    })
    .describe(
      "How long each delivery's latest attempt took, to two significant digits. Both are null if there was no attempt.",
    ),
});

const bucket = z.object({
  start: z.iso.datetime().describe('When the bucket begins: a whole minute, hour or day in UTC.'),
  ...counts.shape,
});

const taskCounts = z.object({ taskId: z.string().describe("The task's id."), ...counts.shape });

const eventCounts = z.object({
  eventPattern: z
    .string()
    .nullable()
    .describe(
      "The events' name, or null for what has none, such as the deliveries of a schedule or a batch.",
    ),
  ...counts.shape,
});

export const statsSchema = z.object({
  buckets: z.array(bucket).describe('Every bucket of the period, oldest first.'),
  totals: counts.describe('The counts of the whole period.'),
  byTask: z.array(taskCounts).describe('The counts of the 1,000 busiest tasks, busiest first.'),
  byEvent: z.array(eventCounts).describe('The counts of the 1,000 busiest event names, busiest first.'),
  complete: z.boolean().describe('It is false if the call ran out of time. Repeating it then gets further.'),
});

export const STATS_PARTS = {
  Counts: counts,
  StatsBucket: bucket,
  TaskCounts: taskCounts,
  EventCounts: eventCounts,
};
