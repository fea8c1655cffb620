import type { Source } from '../../client/index.ts';
import { DAY } from '../text/time.ts';
import { type Read, useRead } from './read.ts';

export function useSources(every: number | false = false): Read<Source[]> {
  return useRead(
    ['sources'],
    (client, namespace) => Array.fromAsync(client.fetchSources({ namespace, limit: 1000 })),
    { every },
  );
}

/** It has refused a webhook in the last day, and nobody has changed it since. */
export function isRejecting({ lastRejection, updatedAt }: Source): boolean {
  return (
    lastRejection !== null && lastRejection.at >= updatedAt && Date.now() - Date.parse(lastRejection.at) < DAY
  );
}
