import * as z from 'zod';
import { conditionSchema } from '../conditions/schema.ts';
import { checkCron, splitCronZone } from '../time/cron.ts';
import { DAY, HOUR, SECOND } from '../time/duration.ts';
import { parseTimezone } from '../time/time.ts';
import { choice, duration, identifier, numeric, readableBy, text } from './fields.ts';
import { LIMITS } from './limits.ts';
import { pathSchema } from './path-schema.ts';
import {
  delayFields,
  delayShorthands,
  eventPattern,
  MAX_WAIT_MS,
  nullishFields,
  requestFields,
  ruleId,
  unit,
} from './request-schema.ts';

const time = z.string({ error: 'must be a time as text, such as 2030-01-31T09:00:00Z' });

const concurrency = z.union([z.boolean(), numeric(z.int().min(1).max(LIMITS.concurrency))], {
  error: `must be false, true or a whole number from 1 to ${LIMITS.concurrency}`,
});

const signingSecret = z
  .string()
  .trim()
  .regex(/^whsec_[A-Za-z0-9+/]{22,171}={0,2}$/, 'must be whsec_ and then 16 to 128 bytes in base64');

const eventPatterns = z
  .array(eventPattern)
  .min(1, 'must hold at least one pattern')
  .max(LIMITS.eventPatterns);

/** The fields that a task stores and reads back. */
export const settingFields = {
  description: z.string().max(2048),
  ...requestFields,
  requestTimeout: duration(1, 60 * SECOND),
  eventPattern,
  eventPatterns,
  source: identifier,
  conditionFilter: conditionSchema,
  ruleId,
  forkIdPath: pathSchema,
  forkTtl: duration(SECOND, MAX_WAIT_MS),
  scheduledDate: time,
  repeatInterval: numeric(z.number().positive()),
  repeatUnit: unit,
  cron: text(256)
    .trim()
    .superRefine(readableBy((value) => checkCron(splitCronZone(value).cron))),
  timezone: z.string().superRefine(readableBy(parseTimezone)),
  repeatMax: numeric(z.int().min(0)),
  repeatOverlap: choice(['queue', 'skip']),
  rescheduleOnEvent: z.boolean(),
  noBefore: time,
  noAfter: time,
  ...delayFields,
  concurrency,
  rateLimit: numeric(
    z
      .number()
      .min(SECOND / DAY, 'must be at least one a day')
      .max(1000),
  ),
  retryLimit: numeric(z.int().min(0).max(50)),
  retryDelay: duration(0, 30 * DAY),
  retryFactor: numeric(z.number().min(1).max(100)),
  retryMaxDelay: duration(0, 30 * DAY),
  maxErrors: numeric(z.int().min(0)),
  pull: z.boolean(),
  ackTimeout: duration(SECOND, 12 * HOUR),
};

/** The body of POST, PUT and PATCH. */
export const taskSchema = z.strictObject(
  nullishFields({
    id: identifier,
    ...settingFields,
    eventPattern: z.union([eventPattern, eventPatterns], {
      error: `must be a pattern as text, or a list of at most ${LIMITS.eventPatterns} patterns`,
    }),
    ...delayShorthands,
    every: duration(SECOND, MAX_WAIT_MS),
    delay: duration(0, MAX_WAIT_MS),
    signingSecret,
  }),
);

export type TaskInput = z.output<typeof taskSchema>;
