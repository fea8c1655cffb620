import { type ReactNode, useMemo } from 'react';
import type { Attempt } from '../../../client/index.ts';
import { Body } from '../../parts/body.tsx';
import { Headers } from '../../parts/facts.tsx';
import { ReplyCode } from '../../parts/status.tsx';
import { Timestamp } from '../../parts/time.tsx';
import { contentOfText } from '../../text/content.ts';
import { failureOf } from '../../text/delivery.ts';
import { formatMs } from '../../text/numbers.ts';

function AttemptItem({ attempt, open }: { attempt: Attempt; open: boolean }): ReactNode {
  const { number, startedAt, durationMs, responseHeaders, responseBody } = attempt;
  const content = useMemo(() => responseBody && contentOfText(responseBody), [responseBody]);
  return (
    <li>
      <details open={open}>
        <summary>
          <span className="attempt-number">Attempt {number}</span>
          <ReplyCode attempt={attempt} />
          <span className="attempt-result">{failureOf(attempt) ?? 'Accepted'}</span>
          <span className="muted">
            {formatMs(durationMs)} · <Timestamp time={startedAt} />
          </span>
        </summary>
        <div className="stack">
          <Headers headers={responseHeaders} />
          {content ? (
            <Body content={content} label={`Reply to attempt ${number}`} />
          ) : (
            <p className="muted">{responseHeaders ? 'The reply had no body.' : 'There was no reply.'}</p>
          )}
        </div>
      </details>
    </li>
  );
}

export function Attempts({
  attempts,
  openLast = false,
}: {
  attempts: readonly Attempt[];
  openLast?: boolean;
}): ReactNode {
  return (
    <ol className="attempts">
      {attempts.map((attempt, index) => (
        <AttemptItem
          key={`${attempt.number} ${attempt.startedAt}`}
          attempt={attempt}
          open={openLast && index === attempts.length - 1}
        />
      ))}
    </ol>
  );
}
