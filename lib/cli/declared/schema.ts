/** The JSON Schema of `hookwheel.yaml`, for editors. */
import * as z from 'zod';
import { conditionNode } from '../../model/conditions/schema.ts';
import { declaredFields } from '../../model/contract/declaration-schema.ts';
import { identifier } from '../../model/contract/fields.ts';
import { type JsonSchema, jsonSchemasOf } from '../../model/contract/json-schema.ts';
import { nullishFields } from '../../model/contract/request-schema.ts';
import { sourceSchema } from '../../model/contract/source-schema.ts';
import { taskSchema } from '../../model/contract/task-schema.ts';

const DEFINITIONS = '#/definitions/';

const file = z.strictObject(
  nullishFields({
    ...declaredFields,
    namespace: identifier.describe('The namespace to apply it to, unless --namespace names another.'),
  }),
);

const WITH_VARIABLE: JsonSchema = { type: 'string', pattern: '\\$\\{' };

/** Any field may be written as a variable. */
function forEditors(name: string, value: unknown): unknown {
  if (name === 'clientType') return undefined;
  if (name !== 'properties') return value;
  const fields = Object.entries(value as Record<string, JsonSchema>).map(
    ([field, { description, ...schema }]) => [
      field,
      { description, anyOf: [...(schema.anyOf ?? [schema]), WITH_VARIABLE] },
    ],
  );
  return Object.fromEntries(fields);
}

export function fileSchema(): object {
  const { File, ...definitions } = jsonSchemasOf(
    { File: file, Task: taskSchema, Source: sourceSchema, Condition: conditionNode },
    DEFINITIONS,
  );
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: "Hookwheel's tasks and sources",
    ...File,
    patternProperties: { '^(\\$schema$|x-)': {} },
    definitions,
  };
  return JSON.parse(JSON.stringify(schema, forEditors)) as object;
}
