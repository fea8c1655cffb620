import { createContext, use } from 'react';
import type { HookwheelClient, Identity } from '../../client/index.ts';
import { type Places, placesIn } from '../data/places.ts';

export interface Session {
  readonly client: HookwheelClient;
  readonly identity: Identity;
  readonly namespace: string;
  readonly places: Places;
  readonly mayChange: boolean;
  readonly isRoot: boolean;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function sessionOf(client: HookwheelClient, identity: Identity, namespace: string): Session {
  const isRoot = identity.role === 'root';
  return {
    client,
    identity,
    namespace,
    places: placesIn(namespace),
    isRoot,
    mayChange: isRoot || identity.role === 'manage',
  };
}

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error('There is no session above this component.');
  return session;
}
