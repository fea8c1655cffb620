/** The OpenAPI 3.1 document, made from the routes and the very schemas that check their requests. */
import type { RouteGroup } from '../route.ts';
import { componentSchemas } from './components.ts';
import { operationOf } from './operations.ts';
import { problemResponses } from './problems.ts';
import { WEBHOOK_TAG, webhooks } from './webhooks.ts';

export function openApiDocument(groups: readonly RouteGroup[], url: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const { name: tag, routes } of groups) {
    for (const route of routes)
      (paths[route.path] ??= {})[route.method.toLowerCase()] = operationOf(route, tag);
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'Hookwheel',
      version: '1',
      summary: 'Call a URL later, repeatedly, or when something happens',
    },
    servers: [{ url }],
    tags: [...groups.map(({ name, description }) => ({ name, description })), WEBHOOK_TAG],
    paths,
    webhooks: webhooks(),
    components: {
      schemas: componentSchemas(),
      responses: problemResponses(),
      securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } },
    },
  };
}
