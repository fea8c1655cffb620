/** Stores a source, for a PUT or for a declaration. */
import { CONFLICT } from '../aws/store.ts';
import type { Context } from '../engine/invocation/context.ts';
import { registerNamespace } from '../engine/namespaces.ts';
import { readSource, type SecretReferences } from '../model/contract/source-schema.ts';
import { isJsonObject, type Json, type JsonObject } from '../model/data/json.ts';
import { keys } from '../model/stored/keys.ts';
import { FORMAT } from '../model/stored/layout.ts';
import type { SourceRow } from '../model/stored/rows/access.ts';
import type { Named } from './find.ts';

const READ_ONLY_FIELDS = [
  'id',
  'namespace',
  'url',
  'managedBy',
  'createdAt',
  'updatedAt',
  'lastRejection',
  'warnings',
];

type Content = Pick<SourceRow, 'settings' | 'secrets' | 'managedBy' | 'applied'>;

/** Undefined if the row is no longer `existing`. */
export async function saveSource(
  context: Context,
  { namespace, id }: Named,
  existing: SourceRow | undefined,
  content: Content,
): Promise<SourceRow | undefined> {
  const now = context.clock.now();
  await registerNamespace(context, namespace);
  // The first format would find no secret, and answer the provider with a 401 that few of them retry.
  const v = content.secrets === undefined ? undefined : FORMAT.second;
  const row = { ...keys.source(namespace, id), namespace, id, ...content, v };
  return context.store.save(existing, { ...row, createdAt: existing?.createdAt ?? now, updatedAt: now });
}

/** Secrets do not read back, so a body without `secret` keeps them. One with a `secret` says all there is. */
function contentOf(body: Json, existing: SourceRow | undefined): Content {
  if (!isJsonObject(body)) return { settings: JSON.stringify(readSource(body)) };
  const given = Object.fromEntries(Object.entries(body).filter(([name]) => !READ_ONLY_FIELDS.includes(name)));
  const stored = JSON.parse(existing?.settings ?? '{}') as JsonObject;
  const keeps =
    !('secret' in given) &&
    typeof given.provider === 'string' &&
    given.provider.trim().toLowerCase() === stored.provider;
  const kept = Object.entries(stored).filter(
    ([name]) => keeps && (name === 'secret' || name === 'previousSecret'),
  );
  const secrets = keeps && existing?.secrets ? (JSON.parse(existing.secrets) as SecretReferences) : undefined;
  if ('previousSecret' in given) delete secrets?.previousSecret;
  const settings = readSource({ ...Object.fromEntries(kept), ...given }, secrets);
  const { managedBy, applied } = existing ?? {};
  return {
    settings: JSON.stringify(settings),
    secrets: secrets && JSON.stringify(secrets),
    managedBy,
    applied,
  };
}

export function putSource(
  context: Context,
  named: Named,
  body: Json,
): Promise<{ row: SourceRow; created: boolean }> {
  const key = keys.source(named.namespace, named.id);
  return context.store.contend(key, async () => {
    const existing = await context.store.get<SourceRow>(key);
    const row = await saveSource(context, named, existing, contentOf(body, existing));
    return row ? { row, created: !existing } : CONFLICT;
  });
}
