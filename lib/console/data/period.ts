import { useMemo } from 'react';
import type { Period } from '../../client/index.ts';
import { DAY, HOUR, MINUTE } from '../text/time.ts';
import { useAddress } from './address.ts';

export const SINCE: Readonly<Record<string, { readonly label: string; readonly ms: number }>> = {
  '15m': { label: 'Last 15 minutes', ms: 15 * MINUTE },
  '1h': { label: 'Last hour', ms: HOUR },
  '24h': { label: 'Last 24 hours', ms: DAY },
  '7d': { label: 'Last 7 days', ms: 7 * DAY },
};

export function startOf(since: string | undefined): string | undefined {
  const ms = SINCE[since ?? '']?.ms;
  return ms ? new Date(Date.now() - ms).toISOString() : undefined;
}

/** The period in the address. Its start stays put while the page is open, as a cursor needs. */
export function usePeriod(): Period {
  const { since, from, to } = useAddress();
  return useMemo(() => ({ from: from ?? startOf(since), to }), [since, from, to]);
}
