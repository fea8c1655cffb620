/** Idempotency keys. */
import { ttlAt } from '../aws/items.ts';
import { Problem } from '../model/contract/errors.ts';
import { keys } from '../model/stored/keys.ts';
import type { OnceRow } from '../model/stored/rows/event.ts';
import { DAY } from '../model/time/duration.ts';
import type { Context } from './invocation/context.ts';

/** Providers repeat a webhook for up to three days. */
const KEPT_MS = 4 * DAY;

export interface Idempotency {
  /** Keys in different scopes never meet. */
  readonly scope: string;
  readonly key: string;
  /** A digest of the request. Another request under the same key is refused. */
  readonly fingerprint: string;
}

/**
 * Runs `work` with a ULID that is the same for every request with this key. The marker goes in first and is
 * `done` only after the work, so a request that finds it unfinished does the work again under the same ids.
 */
export async function once(
  context: Context,
  namespace: string,
  idempotency: Idempotency | undefined,
  work: (ulid: string) => Promise<void>,
): Promise<{ ulid: string; duplicate: boolean }> {
  const ulid = context.newUlid();
  if (!idempotency) {
    await work(ulid);
    return { ulid, duplicate: false };
  }
  const { store, clock } = context;
  const { scope, key, fingerprint } = idempotency;
  const fresh: OnceRow = {
    ...keys.once(namespace, scope, key),
    stem: ulid,
    fingerprint,
    ttl: ttlAt(clock.now() + KEPT_MS),
  };
  let marker: OnceRow | undefined;
  while (!marker) marker = (await store.save(undefined, fresh)) ?? (await store.get<OnceRow>(fresh));
  if (marker.fingerprint !== fingerprint) {
    throw new Problem(409, 'This idempotency key was already used with a different request.');
  }
  if (!marker.done) {
    try {
      await work(marker.stem);
    } catch (error) {
      // A refused request changes nothing, so its key is free for a corrected one.
      if (error instanceof Problem) await store.remove(marker);
      throw error;
    }
    await store.put<OnceRow>({ ...marker, done: true, rev: 'done' });
  }
  return { ulid: marker.stem, duplicate: marker.stem !== ulid };
}
