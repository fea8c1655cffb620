import type { ReactNode } from 'react';
import type { StatsBucket } from '../../client/index.ts';
import type { Range } from '../data/stats.ts';
import { Card } from '../parts/page.tsx';
import { formatMs } from '../text/numbers.ts';
import { Frame, Legend, roundedUp } from './frame.tsx';

const SERIES = [
  { label: 'Median', tone: 'busy', key: 'p50' },
  { label: '95th percentile', tone: 'faint', key: 'p95' },
] as const;

/** A bucket with no attempt breaks the line, and one that stands alone is a dot. */
function pathOf(values: readonly (number | null)[], top: number): string {
  const steps = values.map((value, at) => {
    if (value === null) return '';
    const point = `${at + 0.5} ${100 - (value / top) * 100}`;
    return (values[at - 1] ?? null) === null ? `M${point}h0.001` : `L${point}`;
  });
  return steps.join('');
}

export function DurationChart({
  buckets,
  range,
}: {
  buckets: readonly StatsBucket[];
  range: Range;
}): ReactNode {
  const slowest = buckets.flatMap(({ durationMs }) => durationMs.p95 ?? []);
  const top = roundedUp(Math.max(0, ...slowest));
  const lines = SERIES.map(({ key, tone }) => ({
    tone,
    values: buckets.map(({ durationMs }) => durationMs[key]),
  }));
  return (
    <Card title="Response time" actions={<Legend series={SERIES} />}>
      <Frame
        label="Receivers' response time"
        buckets={buckets}
        range={range}
        top={top}
        format={(value) => (value ? formatMs(value) : '0')}
        readingsOf={({ durationMs }) =>
          SERIES.map((series) => ({ ...series, text: formatMs(durationMs[series.key]) }))
        }
        empty={slowest.length ? undefined : `No attempts in ${range.words}`}
      >
        <svg
          className="lines"
          viewBox={`0 0 ${buckets.length} 100`}
          preserveAspectRatio="none"
          aria-hidden="true"
        >
          {lines.toReversed().map(({ tone, values }) => (
            <g key={tone} className={tone}>
              <path d={pathOf(values, top)} />
              <path className="dots" d={pathOf(values, top).replace(/L([\d. e-]+)/g, 'M$1h0.001')} />
            </g>
          ))}
        </svg>
      </Frame>
    </Card>
  );
}
