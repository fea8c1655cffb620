import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import type { StatsBucket } from '../../client/index.ts';
import { type Range, totalOf } from '../data/stats.ts';
import { Card } from '../parts/page.tsx';
import { useSession } from '../session/session.ts';
import { formatCount } from '../text/numbers.ts';
import { Frame, Legend, roundedUp } from './frame.tsx';
import { STATUS_SERIES } from './status-series.ts';

interface Props {
  readonly buckets: readonly StatsBucket[];
  readonly range: Range;
  readonly taskId: string | undefined;
}

const COMPACT = new Intl.NumberFormat('en', { notation: 'compact' });

export function DeliveriesChart({ buckets, range, taskId }: Props): ReactNode {
  const { places } = useSession();
  const most = Math.max(0, ...buckets.map(totalOf));
  const top = roundedUp(most);
  const open = ({ start }: StatsBucket): void => {
    const to = new Date(Date.parse(start) + range.stepMs - 1).toISOString();
    navigate(places.deliveries({ taskId, from: start, to }));
  };
  return (
    <Card title="Deliveries" actions={<Legend series={STATUS_SERIES} />}>
      <Frame
        label="Deliveries by status"
        buckets={buckets}
        range={range}
        top={top}
        format={(value) => COMPACT.format(value)}
        readingsOf={(bucket) =>
          STATUS_SERIES.map((series) => ({ ...series, text: formatCount(series.countOf(bucket)) }))
        }
        onOpen={open}
        empty={most ? undefined : `No deliveries in ${range.words}`}
      >
        <div className="bars">
          {buckets.map((bucket) => (
            <div key={bucket.start}>
              {STATUS_SERIES.map(
                ({ tone, countOf }) =>
                  countOf(bucket) > 0 && (
                    <span
                      key={tone}
                      className={tone}
                      style={{ height: `${(countOf(bucket) / top) * 100}%` }}
                    />
                  ),
              )}
            </div>
          ))}
        </div>
      </Frame>
    </Card>
  );
}
