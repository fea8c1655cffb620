import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { HookwheelClient } from '../../client/index.ts';
import { useSession } from '../session/session.ts';
import { LIST_MS, paced } from './pace.ts';

export type Read<Data> = UseQueryResult<Data>;

export interface ReadOptions<Data> {
  /** Milliseconds between reads, or false to read once. */
  readonly every?: number | false | ((data: Data | undefined) => number | false);
  readonly enabled?: boolean;
  /** What was read under this key cannot change. */
  readonly fixed?: boolean;
  /** Such data is read again only after an action. */
  readonly isFinal?: (data: Data) => boolean;
  /** Shows the last key's data until this one's has come. */
  readonly keepLast?: boolean;
  /** It is large or secret, so it is dropped with the component. */
  readonly forget?: boolean;
}

/** Reads from the session's namespace. A read that nobody waits for any more is aborted. */
export function useRead<Data>(
  key: readonly unknown[],
  read: (client: HookwheelClient, namespace: string) => Promise<Data>,
  { every = false, enabled = true, fixed, isFinal, keepLast, forget }: ReadOptions<Data> = {},
): Read<Data> {
  const { client, namespace } = useSession();
  return useQuery<Data>({
    queryKey: ['namespace', namespace, ...key],
    queryFn: ({ signal }) => read(client.with({ signal }), namespace),
    enabled,
    refetchOnWindowFocus: typeof every === 'number',
    refetchInterval: ({ state }) => {
      const ms = typeof every === 'function' ? every(state.data) : every;
      if (!ms) return false;
      return state.error ? Math.max(ms, LIST_MS) : Math.min(ms, paced(ms));
    },
    ...(fixed && { staleTime: 'static' }),
    ...(isFinal && { staleTime: ({ state }) => (state.data && isFinal(state.data) ? Infinity : LIST_MS) }),
    ...(keepLast && { placeholderData: (last) => last }),
    ...(forget && { gcTime: 0, structuralSharing: false }),
  });
}
