/** Signing secrets. */
import { CONFLICT } from '../aws/store.ts';
import { keys } from '../model/stored/keys.ts';
import type { SecretRow } from '../model/stored/rows/access.ts';
import { newSigningSecret } from '../outbound/sign.ts';
import type { Context } from './invocation/context.ts';
import type { Lane } from './lanes/lane.ts';

/** Each adds a signature to every request. */
const MAX_PREVIOUS = 10;

export function readNamespaceSecret({ store }: Context, namespace: string): Promise<SecretRow | undefined> {
  return store.get<SecretRow>(keys.namespaceSecret(namespace));
}

/** Made on first use, which is before the namespace's first task. */
export async function ensureNamespaceSecret(context: Context, namespace: string): Promise<SecretRow> {
  const key = keys.namespaceSecret(namespace);
  for (;;) {
    const row =
      (await readNamespaceSecret(context, namespace)) ??
      (await context.store.save<SecretRow>(undefined, { ...key, secret: newSigningSecret() }));
    if (row) return row;
  }
}

/** `rotation` names the request, so that doing it again rotates once. */
export function rotateSecret(
  context: Context,
  namespace: string,
  overlapMs: number,
  rotation: string,
): Promise<void> {
  return context.store.contend(keys.namespaceSecret(namespace), async () => {
    const row = await ensureNamespaceSecret(context, namespace);
    if (row.rotation === rotation) return undefined;
    const now = context.clock.now();
    // No older secret outlasts this overlap, so an overlap of 0 revokes them all.
    const previous = [{ secret: row.secret, until: Infinity }, ...(row.previous ?? [])]
      .map(({ secret, until }) => ({ secret, until: Math.min(until, now + overlapMs) }))
      .filter(({ until }) => until > now)
      .slice(0, MAX_PREVIOUS);
    const saved = await context.store.save(row, { ...row, secret: newSigningSecret(), previous, rotation });
    return saved ? undefined : CONFLICT;
  });
}

/** The fork's own, else the task's own, else the namespace's with those still in their overlap. */
export async function signingSecrets(
  context: Context,
  lane: Lane,
  shared: SecretRow | undefined,
): Promise<string[]> {
  const id = lane.state.secretId ?? lane.task.row.secretId;
  const row = id === undefined ? shared : await context.store.get<SecretRow>(keys.taskSecret(lane.ref, id));
  if (!row) throw new Error(`The signing secret of ${lane.ref.namespace}/${lane.ref.taskId} is missing`);
  const overlapping = (row.previous ?? []).filter(({ until }) => until > context.clock.now());
  return [row, ...overlapping].map(({ secret }) => secret);
}
