import { type KeyboardEvent, type PointerEvent, type ReactNode, useState } from 'react';
import type { StatsBucket } from '../../client/index.ts';
import type { Range } from '../data/stats.ts';
import { formatTime } from '../text/time.ts';

export interface Reading {
  readonly label: string;
  readonly tone: string;
  readonly text: string;
}

interface Props {
  readonly label: string;
  readonly buckets: readonly StatsBucket[];
  readonly range: Range;
  /** The value at the top, and how to write one. */
  readonly top: number;
  readonly format: (value: number) => string;
  readonly readingsOf: (bucket: StatsBucket) => readonly Reading[];
  readonly onOpen?: (bucket: StatsBucket) => void;
  /** Said in place of the marks, where there are none. */
  readonly empty: string | undefined;
  readonly children: ReactNode;
}

const MOST_LABELS = 6;

/** A round number at or above this one, whose half is whole too. */
export function roundedUp(value: number): number {
  const unit = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  const steps = unit === 1 ? [2, 4, 6, 8, 10] : [1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10];
  return Math.round(unit * (steps.find((step) => step * unit >= value) ?? 10));
}

/** The axes of a chart, and the reading of one bucket under the pointer or the arrow keys. */
export function Frame({
  label,
  buckets,
  range,
  top,
  format,
  readingsOf,
  onOpen,
  empty,
  children,
}: Props): ReactNode {
  const [index, setIndex] = useState<number>();
  const last = buckets.length - 1;
  const chosen = index === undefined ? undefined : buckets[index];
  const isDaily = range.step === '1d';
  const stride = Math.ceil(buckets.length / MOST_LABELS);
  const share = (at: number): string => `${(at / buckets.length) * 100}%`;
  const choose = (at: number): void => setIndex(Math.min(Math.max(at, 0), last));
  const point = ({ currentTarget, clientX }: PointerEvent): void => {
    const { left, width } = currentTarget.getBoundingClientRect();
    choose(Math.floor(((clientX - left) / width) * buckets.length));
  };
  const press = ({ key }: KeyboardEvent): void => {
    if (key === 'ArrowLeft') choose((index ?? last) - 1);
    if (key === 'ArrowRight') choose((index ?? last) + 1);
    if (key === 'Escape') setIndex(undefined);
    if (key === 'Enter' && chosen) onOpen?.(chosen);
  };
  return (
    <div className="chart">
      <div className="chart-scale" aria-hidden="true">
        {[top, top / 2, 0].map((value) => (
          <span key={value}>{empty ? '' : format(value)}</span>
        ))}
      </div>
      <div
        className={onOpen ? 'chart-plot linked' : 'chart-plot'}
        role="group"
        aria-label={`${label}. The arrow keys read each period.`}
        tabIndex={0}
        onPointerMove={point}
        onPointerDown={point}
        onPointerLeave={({ pointerType }) => pointerType === 'mouse' && setIndex(undefined)}
        onPointerUp={({ pointerType, button }) =>
          pointerType === 'mouse' && button === 0 && chosen && onOpen?.(chosen)
        }
        onFocus={() => setIndex(index ?? last)}
        onBlur={() => setIndex(undefined)}
        onKeyDown={press}
      >
        {index !== undefined && (
          <span className="chart-cursor" style={{ left: share(index), width: share(1) }} />
        )}
        {empty ? <span className="chart-empty">{empty}</span> : children}
        <div aria-live="polite">
          {chosen && index !== undefined && (
            <div
              className="chart-reading"
              style={index > last / 2 ? { right: share(buckets.length - index) } : { left: share(index + 1) }}
            >
              <strong>{formatTime(chosen.start, isDaily ? 'utcDay' : 'dayAndMinute')}</strong>
              {readingsOf(chosen).map((reading) => (
                <div key={reading.label}>
                  <span className={`status ${reading.tone}`}>{reading.label}</span> {reading.text}
                </div>
              ))}
            </div>
          )}
        </div>
      </div>
      <div className="chart-times" aria-hidden="true">
        {buckets.map(
          ({ start }, at) =>
            at % stride === Math.floor((stride - 1) / 2) && (
              <span key={start} style={{ left: share(at + 0.5) }}>
                {formatTime(start, isDaily ? 'utcDay' : 'minute')}
              </span>
            ),
        )}
      </div>
    </div>
  );
}

export function Legend({ series }: { series: readonly Omit<Reading, 'text'>[] }): ReactNode {
  return (
    <div className="legend">
      {series.map(({ label, tone }) => (
        <span key={label} className={`status ${tone}`}>
          {label}
        </span>
      ))}
    </div>
  );
}
