/** The key of this tab. It is kept until the tab closes, and no other tab sees it. */
import { recall, remember } from '../data/storage.ts';
import { createStore, useStore } from '../data/store.ts';

export interface StoredKey {
  readonly key: string | null;
  /** Why the last key was dropped. */
  readonly notice?: string | undefined;
}

export const storedKey = createStore<StoredKey>({ key: recall('sessionStorage', 'key') });

export function signIn(key: string): void {
  if (key === storedKey.get().key) return;
  remember('sessionStorage', 'key', key);
  storedKey.set({ key });
}

export function signOut(notice?: string): void {
  remember('sessionStorage', 'key', null);
  storedKey.set({ key: null, notice });
}

export function useStoredKey(): StoredKey {
  return useStore(storedKey);
}
