/** A task that is being written, and what to try it on. */
import * as z from 'zod';
import { anyJson, identifier } from './fields.ts';
import { eventId } from './filter-schema.ts';
import { forkField } from './request-schema.ts';

export const previewSchema = z.strictObject({
  id: identifier
    .optional()
    .describe(
      'A task that exists, to which `task` is applied as a PATCH would be. Without it, `task` is a new one.',
    ),
  ...forkField,
  task: anyJson
    .meta({ clientType: 'TaskInput' })
    .optional()
    .describe('The fields of a task, as in a PUT or a PATCH.'),
  eventId: eventId.optional().describe('A stored event to try the task on.'),
});
