import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { ConnectionError } from '../../client/index.ts';
import { keyRefusal } from '../session/identity.ts';
import { signOut, storedKey } from '../session/key.ts';
import { unreachable } from './connection.ts';

function onError(error: unknown): void {
  const refusal = keyRefusal(error);
  if (refusal) signOut(refusal);
  unreachable.set(error instanceof ConnectionError);
}

/** The client does its own retries, and a local stack answers while the machine is offline. */
export const cache = new QueryClient({
  queryCache: new QueryCache({ onError, onSuccess: () => unreachable.set(false) }),
  mutationCache: new MutationCache({ onError }),
  defaultOptions: {
    queries: { retry: false, networkMode: 'always', staleTime: 2000 },
    mutations: { networkMode: 'always', gcTime: 0 },
  },
});

// What one key has read is not for the next to see.
storedKey.subscribe(() => cache.clear());
