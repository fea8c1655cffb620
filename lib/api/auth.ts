import { LRUCache } from 'lru-cache';
import { perRuntime } from '../aws/runtime.ts';
import type { Context } from '../engine/invocation/context.ts';
import { Problem } from '../model/contract/errors.ts';
import { randomToken, sha256 } from '../model/stored/ids.ts';
import { keys } from '../model/stored/keys.ts';
import type { ApiKeyRow } from '../model/stored/rows/access.ts';
import { SECOND } from '../model/time/duration.ts';
import { isoTime } from '../model/time/time.ts';
import type { Access, Caller } from './route.ts';

/** A deleted or rotated key stops working within this time. */
const REMEMBERED_MS = 30 * SECOND;

const NAMESPACE_KEY = /^hw_([0-9A-Z]{26})_[\w-]{43}$/;
const ROOT = 'root';

type Known = Pick<ApiKeyRow, 'hash'> & Partial<Pick<ApiKeyRow, 'namespace' | 'role' | 'expiresAt'>>;

const known = perRuntime(
  () => new LRUCache<string, { at: number; key: Promise<Known | undefined> }>({ max: 5000 }),
);

/** A release that knows of no expiry must never match such a key, yet can still list it and delete it. */
function hashOf(key: string, expiresAt: number | undefined): string {
  return expiresAt === undefined ? sha256(key) : `expiring:${sha256(key)}`;
}

export function hasExpired({ expiresAt }: Pick<ApiKeyRow, 'expiresAt'>, now: number): boolean {
  return expiresAt !== undefined && expiresAt <= now;
}

/** The key holds its own id, so that checking it is one read. */
export function newApiKey(ulid: string, expiresAt?: number): { id: string; key: string; hash: string } {
  const key = `hw_${ulid}_${randomToken(32)}`;
  return { id: `key_${ulid}`, key, hash: hashOf(key, expiresAt) };
}

async function load(context: Context, id: string): Promise<Known | undefined> {
  if (id !== ROOT) return context.store.get<ApiKeyRow>(keys.apiKey(id));
  const secrets = await context.clients.secrets();
  return { hash: sha256(await secrets.read(context.config.get('ROOT_KEY_SECRET_ARN'))) };
}

async function lookUp(context: Context, id: string): Promise<Known | undefined> {
  const now = context.clock.now();
  const cached = known(context).get(id);
  const entry = cached && now - cached.at < REMEMBERED_MS ? cached : { at: now, key: load(context, id) };
  known(context).set(id, entry);
  try {
    return await entry.key;
  } catch (error) {
    known(context).delete(id);
    throw error;
  }
}

async function identify(context: Context, authorization: string | undefined): Promise<Known> {
  const presented = /^\s*Bearer\s+(\S.*)$/i.exec(authorization ?? '')?.[1]?.trimEnd();
  if (!presented) throw new Problem(401, 'Send an API key as "Authorization: Bearer KEY".');
  const ulid = NAMESPACE_KEY.exec(presented)?.[1];
  const key = (ulid && (await lookUp(context, `key_${ulid}`))) || (await lookUp(context, ROOT));
  // Digests are compared, so the time taken says nothing about the key.
  if (key?.hash !== hashOf(presented, key?.expiresAt)) throw new Problem(401, 'This API key is not valid.');
  if (key.expiresAt !== undefined && hasExpired(key, context.clock.now()))
    throw new Problem(401, `This API key expired at ${isoTime(key.expiresAt)}.`);
  return key;
}

/** Answers what the caller is. */
export async function authorize(
  context: Context,
  needed: Access,
  namespace: string,
  authorization: string | undefined,
): Promise<Caller> {
  if (needed === 'public') return { role: needed };
  const { role, namespace: own, expiresAt } = await identify(context, authorization);
  if (role === undefined) return { role: 'root' };
  const caller = { role, namespace: own, expiresAt };
  if (needed === 'key') return caller;
  if (needed === 'root') throw new Problem(403, 'Only the root key may do this.');
  if (own !== namespace) throw new Problem(403, 'This API key belongs to another namespace.');
  if (role !== 'manage' && role !== needed)
    throw new Problem(403, `A key with the role ${role} may not do this.`);
  return caller;
}
