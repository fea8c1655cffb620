/** The routes that take events. The ingest function serves them. */
import * as z from 'zod';
import { acceptEvent } from '../../engine/events/accept.ts';
import { type Place, placesFor } from '../../engine/intake/together.ts';
import { inParallel } from '../../engine/invocation/parallel.ts';
import { Problem } from '../../model/contract/errors.ts';
import { batchEventSchema, eventSchema, triggerSchema } from '../../model/contract/event-schema.ts';
import { anyJson, validate } from '../../model/contract/fields.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { forkField } from '../../model/contract/request-schema.ts';
import type { Json } from '../../model/data/json.ts';
import { subscriptionPrefix } from '../../model/stored/keys.ts';
import { eventWarnings } from '../../model/warnings/event.ts';
import { warningsField } from '../../model/warnings/warning.ts';
import { base64Overhead, EVENT_SIZE, eventTooLarge, newEventOf } from '../event-input.ts';
import { findTaskRow } from '../find.ts';
import { idempotencyKeyOf, idempotencyOf } from '../input.ts';
import { batchResult } from '../response.ts';
import { N, route } from '../route.ts';

type EventResult = Reply<'EventResults'>['items'][number];

const SCOPE = 'event';

const batchOf = <T extends z.ZodType>(event: T): z.ZodObject<{ events: z.ZodArray<T> }> =>
  z.strictObject({
    events: z
      .array(event)
      .max(LIMITS.batchItems)
      .describe('Up to 100 events, whose ids will be in this order.'),
  });

const batch = batchOf(anyJson);

export const eventRoutes = [
  route({
    name: 'sendEvent',
    method: 'POST',
    path: `${N}/events`,
    summary: 'Send an event to every task that matches it',
    access: 'send',
    statuses: [202],
    idempotent: true,
    ...EVENT_SIZE,
    body: eventSchema,
    reply: 'Accepted',
    async handle(context, request) {
      const { body, headers } = request;
      const accepted = await acceptEvent(
        context,
        newEventOf(context, request, body),
        idempotencyOf(SCOPE, idempotencyKeyOf(headers), body),
      );
      return { ...accepted, ...warningsField(eventWarnings(body)) };
    },
  }),
  route({
    name: 'sendEvents',
    method: 'POST',
    path: `${N}/batch/events`,
    summary: 'Send up to 100 events, with a result for each',
    access: 'send',
    statuses: [202],
    idempotent: true,
    describedBody: batchOf(batchEventSchema),
    reply: 'EventResults',
    async handle(context, request) {
      const batchKey = idempotencyKeyOf(request.headers);
      const accept = async (given: Json, index: number, place: Place): Promise<EventResult> => {
        const { idempotencyKey, ...input } = validate(batchEventSchema, given);
        const size = Buffer.byteLength(JSON.stringify(given)) - base64Overhead(given);
        if (size > LIMITS.eventBytes) throw eventTooLarge();
        const idempotency = idempotencyKey
          ? idempotencyOf(SCOPE, idempotencyKey, input)
          : idempotencyOf(`batch ${index}`, batchKey, input);
        return {
          status: 202,
          ...(await acceptEvent(context, newEventOf(context, request, input), idempotency, place.enter)),
          ...warningsField(eventWarnings(input)),
        };
      };
      const { events } = validate(batch, request.body);
      // All at once, so that their ids are in the order of the list.
      const each = async (place: Place, index: number): Promise<EventResult> => {
        const result = await batchResult(context, undefined, () =>
          accept(events[index] ?? null, index, place),
        );
        if (result.status >= 500) place.fail();
        else place.leave();
        return result;
      };
      return { items: await inParallel(placesFor(context, events.length), each, LIMITS.batchItems) };
    },
  }),
  route({
    name: 'triggerTask',
    method: 'POST',
    path: `${N}/tasks/{id}/trigger`,
    summary: 'Send an event to this task alone',
    access: 'send',
    statuses: [202],
    idempotent: true,
    ...EVENT_SIZE,
    query: z.strictObject(forkField),
    problems: { 409: 'The task has a source, or the idempotency key was used for another request.' },
    body: triggerSchema,
    reply: 'Accepted',
    async handle(context, request) {
      const input = { ...request.body, forkId: request.body.forkId ?? request.query.forkId };
      const event = newEventOf(context, request, input);
      const idempotency = idempotencyOf(SCOPE, idempotencyKeyOf(request.headers), [request.id, input]);
      const { taskId, gen, subscription } = await findTaskRow(context, request);
      if (subscription !== undefined && !subscription.startsWith(subscriptionPrefix(undefined, '', false))) {
        throw new Problem(409, 'This task takes only the events of its source. Replay one of those instead.');
      }
      const accepted = await acceptEvent(context, { ...event, taskId, gen }, idempotency);
      return { ...accepted, ...warningsField(eventWarnings(input)) };
    },
  }),
];
