import * as z from 'zod';
import { CONFLICT } from '../../aws/store.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { registerNamespace } from '../../engine/namespaces.ts';
import { identifier, validate } from '../../model/contract/fields.ts';
import { pagingFields } from '../../model/contract/query-fields.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { publicSettings, sourceSchema, type SourceSettings } from '../../model/contract/source-schema.ts';
import { isJsonObject, type Json } from '../../model/data/json.ts';
import { keys } from '../../model/stored/keys.ts';
import type { RejectionRow, SourceRow } from '../../model/stored/rows/access.ts';
import { isoTime } from '../../model/time/time.ts';
import { findSource } from '../find.ts';
import { listingOf } from '../listings.ts';
import { listPage } from '../paging.ts';
import { json, Response } from '../response.ts';
import { N, route } from '../route.ts';

const path = `${N}/sources/{id}`;
const sourceId = z.object({ id: identifier });
const READ_ONLY_FIELDS = ['id', 'namespace', 'url', 'createdAt', 'updatedAt', 'lastRejection'];

async function sourceView(context: Context, row: SourceRow): Promise<Reply<'Source'>> {
  const { namespace, id } = row;
  const rejection = await context.store.get<RejectionRow>(keys.rejection(namespace, id));
  return {
    id,
    namespace,
    url: `${context.config.get('API_URL')}/v1/in/${namespace}/${id}`,
    ...publicSettings(JSON.parse(row.settings) as SourceSettings),
    createdAt: isoTime(row.createdAt),
    updatedAt: isoTime(row.updatedAt),
    lastRejection: rejection ? { at: isoTime(rejection.at), reason: rejection.reason } : null,
  };
}

/** Secrets do not read back, so a body without `secret` keeps them. One with a `secret` says all there is. */
function settingsOf(body: Json, existing: SourceRow | undefined): SourceSettings {
  if (!isJsonObject(body)) return validate(sourceSchema, body);
  const given = Object.fromEntries(Object.entries(body).filter(([name]) => !READ_ONLY_FIELDS.includes(name)));
  const stored = existing ? (JSON.parse(existing.settings) as Record<string, Json>) : {};
  const keeps =
    !('secret' in given) &&
    typeof given.provider === 'string' &&
    given.provider.trim().toLowerCase() === stored.provider;
  const kept = Object.entries(stored).filter(
    ([name]) => keeps && (name === 'secret' || name === 'previousSecret'),
  );
  return validate(sourceSchema, { ...Object.fromEntries(kept), ...given });
}

export const sourceRoutes = [
  route({
    name: 'putSource',
    method: 'PUT',
    path,
    summary: 'Create or replace a source',
    access: 'manage',
    statuses: [200, 201],
    describedBody: sourceSchema,
    reply: 'Source',
    handle(context, request) {
      const { namespace } = request;
      const { id } = validate(sourceId, request);
      const key = keys.source(namespace, id);
      return context.store.contend(key, async () => {
        const existing = await context.store.get<SourceRow>(key);
        const settings = JSON.stringify(settingsOf(request.body, existing));
        const now = context.clock.now();
        await registerNamespace(context, namespace);
        const row = {
          ...key,
          namespace,
          id,
          settings,
          createdAt: existing?.createdAt ?? now,
          updatedAt: now,
        };
        const saved = await context.store.save(existing, row);
        return saved ? json(existing ? 200 : 201, await sourceView(context, saved)) : CONFLICT;
      });
    },
  }),
  route({
    name: 'getSource',
    method: 'GET',
    path,
    summary: 'Read a source, with its last rejection',
    access: 'read',
    reply: 'Source',
    handle: async (context, request) => sourceView(context, await findSource(context, request)),
  }),
  route({
    name: 'deleteSource',
    method: 'DELETE',
    path,
    summary: 'Delete a source',
    access: 'manage',
    statuses: [204],
    async handle(context, request) {
      const row = await findSource(context, request);
      await Promise.all([row, keys.rejection(row.namespace, row.id)].map((key) => context.store.delete(key)));
      return new Response(204);
    },
  }),
  route({
    name: 'listSources',
    method: 'GET',
    path: `${N}/sources`,
    summary: "List the namespace's sources",
    access: 'read',
    query: z.strictObject(pagingFields),
    reply: 'SourcePage',
    handle: (context, { namespace, query }) =>
      listPage(context, listingOf<SourceRow>('SOURCE', namespace), query, (row) => sourceView(context, row)),
  }),
];
