/** The OpenAPI 3.1 document, made from the routes and the very schemas that check their requests. */
import * as z from 'zod';
import { REPLIES } from '../model/contract/replies.ts';
import { digest } from '../model/stored/ids.ts';
import { titleOf } from './response.ts';
import type { Route } from './route.ts';

type Schemas = Record<string, object>;

const COMPONENTS = '#/components/schemas/';

const WHO: Record<Route['access'], string> = {
  public: 'Needs no key.',
  root: 'Needs the root key.',
  manage: 'Needs the root key or a `manage` key.',
  send: 'Needs the root key, or a `manage` or `send` key.',
  pull: 'Needs the root key, or a `manage` or `pull` key.',
};

/** A recursive schema refers to its own `$defs`, which here have to be among the document's components. */
function convert(schema: z.ZodType, io: 'input' | 'output', shared: Schemas): z.core.JSONSchema.BaseSchema {
  const { $schema: _dialect, ...converted } = z.toJSONSchema(schema, { io, unrepresentable: 'any' });
  const suffix = digest(6, converted.$defs);
  const text = JSON.stringify(converted).replace(/"#\/\$defs\/([^"]+)"/g, `"${COMPONENTS}$1${suffix}"`);
  const { $defs = {}, ...rest } = JSON.parse(text) as z.core.JSONSchema.BaseSchema;
  for (const [name, definition] of Object.entries($defs)) shared[name + suffix] = definition;
  return rest;
}

function parametersOf(route: Route, shared: Schemas): object[] {
  const text = { type: 'string' };
  const inPath = [...route.path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: text,
  }));
  const { properties = {} } = route.query ? convert(route.query, 'input', shared) : {};
  const inQuery = Object.entries(properties).map(([name, schema]) => ({ name, in: 'query', schema }));
  return [
    ...inPath,
    ...inQuery,
    ...(route.idempotent ? [{ name: 'Idempotency-Key', in: 'header', schema: text }] : []),
  ];
}

function operationOf(route: Route, shared: Schemas): object {
  const { reply, statuses = [200] } = route;
  const body = route.body ?? route.describedBody;
  const content = reply ? { 'application/json': { schema: { $ref: COMPONENTS + reply } } } : { '*/*': {} };
  const successes = statuses.map(
    (status) => [status, { description: titleOf(status), ...(status !== 204 && { content }) }] as const,
  );
  return {
    operationId: route.name,
    summary: route.summary,
    description: WHO[route.access],
    security: route.access === 'public' ? [] : [{ apiKey: [] }],
    parameters: parametersOf(route, shared),
    requestBody: body && { content: { 'application/json': { schema: convert(body, 'input', shared) } } },
    responses: {
      ...Object.fromEntries(successes),
      default: {
        description: 'A problem',
        content: { 'application/problem+json': { schema: { $ref: `${COMPONENTS}Problem` } } },
      },
    },
  };
}

export function openApiDocument(routes: readonly Route[], url: string): object {
  const schemas: Schemas = {};
  for (const [name, schema] of Object.entries(REPLIES)) schemas[name] = convert(schema, 'output', schemas);
  const paths = [...Map.groupBy(routes, ({ path }) => path)].map(([path, own]) => {
    return [
      path,
      Object.fromEntries(own.map((route) => [route.method.toLowerCase(), operationOf(route, schemas)])),
    ] as const;
  });
  return {
    openapi: '3.1.0',
    info: {
      title: 'Hookwheel',
      version: '1',
      summary: 'Call a URL later, repeatedly, or when something happens',
    },
    servers: [{ url }],
    paths: Object.fromEntries(paths),
    components: { schemas, securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } } },
  };
}
