import { LRUCache } from 'lru-cache';
import { perRuntime } from '../aws/runtime.ts';
import { keys } from '../model/stored/keys.ts';
import type { NamespaceRow } from '../model/stored/rows/access.ts';
import type { Context } from './invocation/context.ts';

/** A namespace is never deleted. */
const registered = perRuntime(() => new LRUCache<string, Promise<unknown>>({ max: 10_000 }));

/** A namespace exists once it is used. This puts it on the root key's list. */
export async function registerNamespace(context: Context, namespace: string): Promise<void> {
  const known = registered(context);
  const row: NamespaceRow = { ...keys.namespace(namespace), createdAt: context.clock.now() };
  const write = known.get(namespace) ?? context.store.save(undefined, row);
  known.set(namespace, write);
  try {
    await write;
  } catch (error) {
    known.delete(namespace);
    throw error;
  }
}
