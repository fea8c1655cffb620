/** The schemas as JSON Schema, which the OpenAPI document and the client's types are both made from. */
import * as z from 'zod';

export interface JsonSchema extends z.core.JSONSchema.BaseSchema {
  /** The TypeScript type, where the client takes more than JSON can say, such as a Date for a time. */
  clientType?: string;
}

type Named = Readonly<Record<string, z.ZodType>>;

/** Zod nests what is said of a nullable field in its first alternative, where no reader looks for it. */
function liftDescription(schema: JsonSchema): void {
  const [first, second, ...others] = schema.anyOf ?? [];
  if (!first || second?.type !== 'null' || others.length || first.description === undefined) return;
  const { description, ...rest } = first;
  schema.description ??= description;
  schema.anyOf = [rest, second];
}

function tidy(name: string, value: unknown): unknown {
  if (name === '$schema' || name === '$id') return undefined;
  if (typeof value === 'object' && value !== null) liftDescription(value as JsonSchema);
  return value;
}

/**
 * Where one of the schemas holds another, it refers to it by `prefix` and its name. Replies are converted as
 * inputs too, which leaves them open to the fields that a later version adds.
 */
export function jsonSchemasOf(named: Named, prefix: string): Record<string, JsonSchema> {
  const registry = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(named)) registry.add(schema, { id });
  const { schemas } = z.toJSONSchema(registry, {
    io: 'input',
    unrepresentable: 'any',
    uri: (id) => prefix + id,
  });
  return JSON.parse(JSON.stringify(schemas), tidy) as Record<string, JsonSchema>;
}

/** One schema without a name, which may refer to those that have one. */
export function jsonSchemaOf(schema: z.ZodType, named: Named, prefix: string): JsonSchema {
  return jsonSchemasOf({ ...named, unnamed: schema }, prefix).unnamed ?? {};
}
