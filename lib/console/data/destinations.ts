import type { Destination } from '../../client/index.ts';
import { type Read, useRead } from './read.ts';

export function useDestinations(): Read<Destination[]> {
  return useRead(['destinations'], (client, namespace) =>
    Array.fromAsync(client.fetchDestinations({ namespace, limit: 1000 })),
  );
}
