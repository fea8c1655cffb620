import { useRead } from './read.ts';

interface Described {
  readonly description?: string;
  readonly anyOf?: readonly Described[];
  readonly properties?: Readonly<Record<string, Described>>;
}

interface Document {
  readonly components?: { readonly schemas?: Readonly<Record<string, Described>> };
}

function variantsOf(schema: Described | undefined): Described[] {
  return schema ? [schema, ...(schema.anyOf ?? []).flatMap(variantsOf)] : [];
}

function describe(schema: Described | undefined, [key, ...rest]: string[]): string | undefined {
  return variantsOf(schema)
    .map((variant) => (key === undefined ? variant.description : describe(variant.properties?.[key], rest)))
    .find(Boolean);
}

/** What the API's own document says of a field, such as `breaker.cooldown`. */
export function useHelp(schema: 'TaskInput' | 'SourceInput'): (path: string) => string | undefined {
  const { data } = useRead(['help'], async (client) => (await client.getOpenApi()) as Document, {
    fixed: true,
  });
  return (path) => describe(data?.components?.schemas?.[schema], path.split('.'));
}
