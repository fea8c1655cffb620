/** The body of `POST N/apply`, and its answer. */
import * as z from 'zod';
import { DESTINATION_TYPES } from '../deployment/declared.ts';
import { anyJson, identifier } from './fields.ts';
import { LIMITS } from './limits.ts';
import { nullishFields } from './request-schema.ts';
import { sourceSchema } from './source-schema.ts';
import { taskSchema } from './task-schema.ts';

function byId<T extends z.ZodType>(item: T, what: string, clientType: string): z.ZodRecord<z.ZodString, T> {
  return z
    .record(z.string(), item, { error: `must be an object that has each ${what} under its id` })
    .meta({ clientType: `Readonly<Record<string, ${clientType}>>` })
    .describe(`Up to ${LIMITS.declared} ${what}s, each under its id and with all of its fields.`);
}

/** What a file and a request have in common. */
export const declaredFields = {
  name: identifier.describe(
    'Names the owner of these tasks and sources, which read back `managedBy` as `file:NAME`. The default is `default`.',
  ),
  sources: byId(sourceSchema, 'source', 'SourceInput'),
  tasks: byId(taskSchema, 'task', 'TaskInput'),
};

const options = {
  dryRun: z.boolean().describe('With true, the answer says what would change, and nothing does.'),
  prune: z
    .boolean()
    .describe(
      'With true, what this owner has declared before, and does not now, is deleted. It needs a `name`.',
    ),
  adopt: z
    .boolean()
    .describe(
      'With true, an id that was made by hand or by another owner is taken over, instead of refused.',
    ),
};

export const applySchema = z.strictObject(nullishFields({ ...declaredFields, ...options }));

/** The same, without looking into the tasks and sources. Each of those is read by itself, for all its errors. */
export const applyOutline = applySchema.extend(
  nullishFields({ sources: byId(anyJson, 'source', 'Json'), tasks: byId(anyJson, 'task', 'Json') }),
);

const fieldChange = z.object({
  name: z.string().describe('The field, with dots for a part of one.'),
  from: anyJson.describe('Its value before, or null. Credentials are masked, and a long value is cut.'),
  to: anyJson.describe('Its value after, or null.'),
});

export const changeSchema = z.object({
  kind: z.enum(['source', 'task']).describe('What the id names.'),
  id: z.string().describe('The id of the task or source.'),
  action: z
    .enum(['create', 'update', 'delete', 'unchanged', 'undeclared'])
    .describe('What is done to it. One that is `undeclared` is left alone, and `prune` would delete it.'),
  changedByHand: z.boolean().describe('It is true if the update puts back a change that was made by hand.'),
  fields: z.array(fieldChange).describe('The fields that differ.'),
});

export type Change = z.output<typeof changeSchema>;
export type FieldChange = z.output<typeof fieldChange>;

export const managedBy = z
  .string()
  .nullish()
  .describe('Where it is declared: `file:NAME` or `cdk:PATH`. It is null for one that was made by hand.');

export const destinationSchema = z.object({
  id: z.string().describe("What a task's `destination` names."),
  type: z.enum(DESTINATION_TYPES).describe('The kind of AWS resource.'),
  arn: z.string().describe("The resource's ARN."),
  managedBy: z.string().describe('Where it is declared, as `cdk:PATH`.'),
});
