import * as z from 'zod';
import { UNIT_MS } from '../time/duration.ts';
import {
  body,
  delayFields,
  delayShorthands,
  eventName,
  forkId,
  idempotencyKey,
  MAX_WAIT_MS,
  nullishFields,
  requestFields,
  ruleId,
} from './request-schema.ts';

const fields = nullishFields({
  ...requestFields,
  ruleId,
  ...delayFields,
  ...delayShorthands,
  conditionData: body,
  forkId,
  forkOnly: z.boolean(),
  forkOverwrite: z.boolean(),
});

const name = eventName.refine(
  (text) => !text.includes('*'),
  'is the name of this event, and cannot hold a wildcard; to fire several patterns, set eventPatternPrefix',
);

function checkDelay(event: z.output<z.ZodObject<typeof fields>>, context: z.RefinementCtx): void {
  const report = (path: string, message: string): void =>
    context.addIssue({ code: 'custom', path: [path], message });
  if ((event.eventDelayValue ?? 0) * UNIT_MS[event.eventDelayUnit ?? 'minutes'] > MAX_WAIT_MS) {
    report('eventDelayValue', 'must come to at most 10 years');
  }
  if (event.eventDelayDebounce && event.eventDelayValue === 0) {
    report('eventDelayDebounce', 'needs an eventDelayValue above 0');
  }
  if (event.eventDelayMaxWait && event.eventDelayDebounce === false) {
    report('eventDelayMaxWait', 'needs eventDelayDebounce to be true');
  }
}

const named = { eventPattern: name, eventPatternPrefix: z.boolean().nullish(), ...fields };

export const eventSchema = z.strictObject(named).superRefine(checkDelay);

export const batchEventSchema = z
  .strictObject({ ...named, idempotencyKey: idempotencyKey.nullish() })
  .superRefine(checkDelay);

/** For `/trigger` and `/debug`, where the path names the task and the event needs no name. */
export const triggerSchema = z
  .strictObject({ ...named, eventPattern: name.nullish() })
  .superRefine(checkDelay);

export type EventInput = z.output<typeof triggerSchema>;
