import type { ReactNode } from 'react';
import type { Counts } from '../../client/index.ts';
import { successRateOf } from '../data/stats.ts';
import { formatCount, formatRate } from '../text/numbers.ts';
import { STATUS_SERIES } from './status-series.ts';

/** The shares of each status in one bar, beside the success rate. */
export function ShareBar({ counts }: { counts: Counts | undefined }): ReactNode {
  const parts = STATUS_SERIES.map((series) => ({
    ...series,
    count: counts ? series.countOf(counts) : 0,
  })).filter(({ count }) => count);
  const words =
    parts.map(({ label, count }) => `${formatCount(count)} ${label.toLowerCase()}`).join(', ') ||
    'No deliveries';
  return (
    <span className="share" title={words}>
      <span className="share-bar" role="img" aria-label={words}>
        {parts.map(({ tone, count }) => (
          <span key={tone} className={tone} style={{ flexGrow: count }} />
        ))}
      </span>
      <span>{formatRate(counts ? successRateOf(counts) : null)}</span>
    </span>
  );
}
