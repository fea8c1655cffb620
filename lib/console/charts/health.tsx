import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Stats } from '../../client/index.ts';
import { failedOf, type Range, successRateOf, totalOf, unfinishedOf } from '../data/stats.ts';
import { useSession } from '../session/session.ts';
import { formatCount, formatMs, formatRate } from '../text/numbers.ts';
import { DeliveriesChart } from './deliveries-chart.tsx';
import { DurationChart } from './duration-chart.tsx';

interface FigureProps {
  readonly label: string;
  readonly value: string;
  readonly note?: string;
  readonly href?: string | undefined;
  readonly tone?: string | false;
}

function Figure({ label, value, note, href, tone }: FigureProps): ReactNode {
  const content = (
    <>
      <span className="muted">{label}</span>
      <span>
        <strong className={tone || undefined}>{value}</strong> <span className="muted small">{note}</span>
      </span>
    </>
  );
  return href ? <Link href={href}>{content}</Link> : <div>{content}</div>;
}

/** The figures and the charts of a namespace, or of one task. */
export function Health({ stats, range, taskId }: { stats: Stats; range: Range; taskId?: string }): ReactNode {
  const { places } = useSession();
  const { totals, buckets, complete } = stats;
  const from = buckets[0]?.start;
  const deliveries = (status?: string): string => places.deliveries({ taskId, status, from });
  const [failed, unfinished] = [failedOf(totals), unfinishedOf(totals)];
  return (
    <>
      {!complete && (
        <p className="muted" role="status">
          Still counting. These figures will grow.
        </p>
      )}
      <div className="card figures">
        <Figure
          label="Events"
          value={formatCount(totals.events)}
          href={taskId ? undefined : places.events({ from })}
        />
        <Figure label="Deliveries" value={formatCount(totalOf(totals))} href={deliveries()} />
        <Figure
          label="Success rate"
          note={unfinished > 0 ? 'of finished' : ''}
          value={formatRate(successRateOf(totals))}
          href={deliveries('SUCCEEDED')}
        />
        <Figure
          label="Failed"
          value={formatCount(failed)}
          tone={failed > 0 && 'bad-text'}
          href={deliveries('FAILED,SKIPPED')}
        />
        <Figure
          label="Pending"
          value={formatCount(unfinished)}
          tone={unfinished > 0 && 'warn-text'}
          href={deliveries('PENDING,RUNNING')}
        />
        <Figure
          label="Median time"
          value={formatMs(totals.durationMs.p50)}
          note={totals.durationMs.p95 === null ? '' : `p95 ${formatMs(totals.durationMs.p95)}`}
        />
      </div>
      <div className="columns">
        <DeliveriesChart buckets={buckets} range={range} taskId={taskId} />
        <DurationChart buckets={buckets} range={range} />
      </div>
    </>
  );
}
