import type { ReactNode } from 'react';
import { Ago } from '../../parts/time.tsx';
import { formatInZone } from '../../text/time.ts';
import type { Verdict } from './preview.ts';

export function NextTimes({
  verdict: { preview, isBehind },
  zone,
}: {
  verdict: Verdict;
  zone: string | undefined;
}): ReactNode {
  return (
    <div className="next-times" role="group" aria-label="Next times" aria-busy={isBehind}>
      <strong>Next times</strong>
      {preview?.occurrences.length ? (
        <ol>
          {preview.occurrences.map((time) => (
            <li key={time}>
              <span>{formatInZone(time, zone)}</span>
              <span className="muted">
                <Ago time={time} />
              </span>
            </li>
          ))}
        </ol>
      ) : (
        <p className="muted">
          {preview ? 'It would not fire by its schedule.' : 'They appear once the task is valid.'}
        </p>
      )}
    </div>
  );
}
