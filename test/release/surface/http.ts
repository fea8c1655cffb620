/** What an OpenAPI document offers, whichever way its schemas are split into components. */

/** Conditions nest without end. */
const DEPTH = 4;

export function httpSurface(document: any): Record<string, string[]> {
  const resolve = (node: any): any => {
    if (!node?.$ref) return node;
    const names: string[] = node.$ref.split('/').slice(1);
    return names.reduce((parent, name) => parent[name], document);
  };

  /** The schemas that a value, or a member of its list, may have to fit. */
  const variantsOf = (schema: any, found = new Set<any>()): Set<any> => {
    if (typeof schema !== 'object' || found.has(schema)) return found;
    found.add(schema);
    const { items, anyOf = [], oneOf = [], allOf = [] } = schema;
    for (const each of [resolve(schema), items, ...anyOf, ...oneOf, ...allOf]) variantsOf(each, found);
    return found;
  };

  const fieldsOf = (schema: any, depth: number): string[] =>
    [...variantsOf(schema)]
      .flatMap(({ properties = {} }) => Object.entries(properties))
      .flatMap(([name, field]) => [
        name,
        ...(depth > 1 ? fieldsOf(field, depth - 1).map((inner) => `${name}.${inner}`) : []),
      ]);

  const bodyFields = (body: any): string[] =>
    Object.values<any>(resolve(body)?.content ?? {}).flatMap(({ schema }) => fieldsOf(schema, DEPTH));

  const surface: Record<string, string[]> = {};
  for (const [path, { parameters: shared = [], ...operations }] of Object.entries<any>(document.paths)) {
    for (const [method, operation] of Object.entries<any>(operations)) {
      const { operationId, parameters = [], requestBody, responses } = operation;
      const successes = Object.keys(responses).filter((status) => status.startsWith('2'));
      const route = `${method.toUpperCase()} ${path}`;
      const inputs = [...shared, ...parameters].map(resolve).map((each) => `${each.in} ${each.name}`);
      surface[route] = [operationId, ...successes, ...inputs];
      surface[`${route} request`] = bodyFields(requestBody);
      surface[`${route} reply`] = successes.flatMap((status) => bodyFields(responses[status]));
    }
  }
  return { ...surface, problem: fieldsOf(document.components.schemas.Problem, DEPTH) };
}
