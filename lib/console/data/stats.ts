import type { Counts, Stats, StatsFilters } from '../../client/index.ts';
import { DAY, HOUR, MINUTE } from '../text/time.ts';
import { useAddress } from './address.ts';
import { STATS_MS } from './pace.ts';
import { type Read, useRead } from './read.ts';

export interface Range {
  readonly id: string;
  readonly words: string;
  readonly step: NonNullable<StatsFilters['step']>;
  readonly stepMs: number;
  readonly buckets: number;
}

export const LAST_DAY: Range = {
  id: '24h',
  words: 'the last 24 hours',
  step: '1h',
  stepMs: HOUR,
  buckets: 24,
};

export const RANGES: readonly Range[] = [
  { id: '1h', words: 'the last hour', step: '1m', stepMs: MINUTE, buckets: 60 },
  LAST_DAY,
  { id: '7d', words: 'the last 7 days', step: '1d', stepMs: DAY, buckets: 7 },
  { id: '30d', words: 'the last 30 days', step: '1d', stepMs: DAY, buckets: 30 },
];

const AT_ONCE_MS = 100;

export function useRange(): Range {
  const { range } = useAddress();
  return RANGES.find(({ id }) => id === range) ?? LAST_DAY;
}

export function useStats({ id, step, stepMs, buckets }: Range, taskId?: string): Read<Stats> {
  return useRead(
    ['stats', id, taskId],
    (client, namespace) => {
      const from = new Date((Math.floor(Date.now() / stepMs) - buckets + 1) * stepMs);
      return client.getStats({ namespace, from, step, taskId });
    },
    { every: (stats) => (stats?.complete === false ? AT_ONCE_MS : STATS_MS) },
  );
}

export function totalOf({ deliveries }: Pick<Counts, 'deliveries'>): number {
  return Object.values(deliveries).reduce((sum, count) => sum + count, 0);
}

export function failedOf({ deliveries }: Pick<Counts, 'deliveries'>): number {
  return deliveries.FAILED + deliveries.SKIPPED;
}

export function unfinishedOf({ deliveries }: Pick<Counts, 'deliveries'>): number {
  return deliveries.PENDING + deliveries.RUNNING;
}

/** Of those that have succeeded or failed. It is null if none has. */
export function successRateOf(counts: Pick<Counts, 'deliveries'>): number | null {
  const ended = counts.deliveries.SUCCEEDED + failedOf(counts);
  return ended ? counts.deliveries.SUCCEEDED / ended : null;
}
