import type { ReactNode } from 'react';
import { createStore, useStore } from '../data/store.ts';
import { formatTime, relativeTime, SECOND } from '../text/time.ts';

const tick = createStore(0);
setInterval(() => document.hidden || tick.set(tick.get() + 1), SECOND);

/** The time, in a component that is drawn again each second. */
export function useNow(): number {
  useStore(tick);
  return Date.now();
}

export function Ago({ time }: { time: string }): ReactNode {
  return (
    <time dateTime={time} title={formatTime(time, 'full')}>
      {relativeTime(time, useNow())}
    </time>
  );
}

export function Timestamp({ time, full }: { time: string; full?: boolean }): ReactNode {
  return (
    <time dateTime={time} title={time}>
      {formatTime(time, full ? 'full' : 'dayAndSecond')}
    </time>
  );
}
