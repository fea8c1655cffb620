import type { Counts } from '../../client/index.ts';
import { failedOf, unfinishedOf } from '../data/stats.ts';
import type { State } from '../text/state.ts';

export interface StatusSeries extends State {
  readonly countOf: (counts: Pick<Counts, 'deliveries'>) => number;
}

/** From the bottom of a bar to its top. */
export const STATUS_SERIES: readonly StatusSeries[] = [
  { label: 'Succeeded', tone: 'good', countOf: ({ deliveries }) => deliveries.SUCCEEDED },
  { label: 'Cancelled', tone: 'quiet', countOf: ({ deliveries }) => deliveries.CANCELLED },
  { label: 'Pending', tone: 'warn', countOf: unfinishedOf },
  { label: 'Failed', tone: 'bad', countOf: failedOf },
];
