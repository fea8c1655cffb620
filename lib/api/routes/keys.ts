/** What only the root key may do. */
import * as z from 'zod';
import { ttlAt } from '../../aws/items.ts';
import { registerNamespace } from '../../engine/namespaces.ts';
import { keySchema } from '../../model/contract/call-schemas.ts';
import { ID_PATTERN } from '../../model/contract/limits.ts';
import { pagingFields } from '../../model/contract/query-fields.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { keys, partitions } from '../../model/stored/keys.ts';
import type { ApiKeyRow, NamespaceRow } from '../../model/stored/rows/access.ts';
import { DAY, parseDuration } from '../../model/time/duration.ts';
import { isoTime } from '../../model/time/time.ts';
import { hasExpired, newApiKey } from '../auth.ts';
import { listingOf } from '../listings.ts';
import { listPage } from '../paging.ts';
import { notFound, Response } from '../response.ts';
import { N, route } from '../route.ts';
import { timeOrNull } from '../views/values.ts';

/** An expired key's row stays this long, so that its holder is told why it no longer works. */
const EXPIRED_KEPT_MS = DAY;

const query = z.strictObject(pagingFields);

function keyView({
  id,
  role,
  description,
  createdAt,
  expiresAt,
}: ApiKeyRow): Reply<'KeyPage'>['items'][number] {
  return {
    id,
    role,
    description: description ?? null,
    createdAt: isoTime(createdAt),
    expiresAt: timeOrNull(expiresAt),
  };
}

export const keyRoutes = [
  route({
    name: 'listNamespaces',
    method: 'GET',
    path: '/v1/namespaces',
    summary: 'List the namespaces, by name',
    access: 'root',
    query,
    reply: 'NamespacePage',
    handle: (context, request) =>
      listPage(
        context,
        { name: 'namespaces', streams: [{ partition: partitions.namespaces }] },
        { order: 'asc', ...request.query },
        ({ sk, createdAt }: NamespaceRow) => ({ id: sk, createdAt: isoTime(createdAt) }),
      ),
  }),
  route({
    name: 'createKey',
    method: 'POST',
    path: `${N}/keys`,
    summary: 'Make a key for the namespace. It is shown this once',
    access: 'root',
    statuses: [201],
    body: keySchema,
    reply: 'NewKey',
    async handle(context, { namespace, body: { role, description, expiresIn } }) {
      const createdAt = context.clock.now();
      const expiresAt = expiresIn ? createdAt + parseDuration(expiresIn) : undefined;
      const { id, key, hash } = newApiKey(context.newUlid(), expiresAt);
      const row = {
        ...keys.apiKey(id),
        namespace,
        id,
        role,
        description: description ?? undefined,
        hash,
        createdAt,
        expiresAt,
        ttl: expiresAt && ttlAt(expiresAt + EXPIRED_KEPT_MS),
      };
      await registerNamespace(context, namespace);
      await context.store.put(row);
      return { ...keyView(row), key };
    },
  }),
  route({
    name: 'listKeys',
    method: 'GET',
    path: `${N}/keys`,
    summary: "List the namespace's keys that have not expired",
    access: 'root',
    query,
    reply: 'KeyPage',
    handle: (context, request) =>
      listPage(context, listingOf<ApiKeyRow>('KEY', request.namespace), request.query, (row) =>
        hasExpired(row, context.clock.now()) ? undefined : keyView(row),
      ),
  }),
  route({
    name: 'deleteKey',
    method: 'DELETE',
    path: `${N}/keys/{id}`,
    summary: 'Delete a key, which stops working within a minute',
    access: 'root',
    statuses: [204],
    async handle({ store }, { namespace, id }) {
      const row = ID_PATTERN.test(id) ? await store.get<ApiKeyRow>(keys.apiKey(id)) : undefined;
      if (row?.namespace !== namespace) throw notFound('key', id);
      await store.delete(row);
      return new Response(204);
    },
  }),
];
