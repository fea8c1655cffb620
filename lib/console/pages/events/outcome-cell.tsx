import type { ReactNode } from 'react';
import type { Trace } from '../../../client/index.ts';
import { useInView } from '../../data/in-view.ts';
import { useRowTrace } from '../../data/traces.ts';
import { Status } from '../../parts/status.tsx';
import { useNow } from '../../parts/time.tsx';
import { messageOf } from '../../text/errors.ts';
import { summaryOf } from '../../text/outcome.ts';

function Summary({ trace }: { trace: Trace }): ReactNode {
  const { state, tasks, reason, others } = summaryOf(trace, useNow());
  return (
    <>
      <Status state={state} />
      <span className="outcome-text" title={[tasks, reason].filter(Boolean).join(': ')}>
        {tasks && <span className="outcome-tasks">{tasks} </span>}
        <span className="muted">{reason}</span>
      </span>
      {others.map(({ label, tone, count }) => (
        <span key={label} className={`status tally ${tone}`} title={`${count} ${label.toLowerCase()}`}>
          {count}
          <span className="tally-word"> {label.toLowerCase()}</span>
        </span>
      ))}
    </>
  );
}

/** Reads its trace only once it is on the screen. */
export function OutcomeCell({ id, live }: { id: string; live: boolean }): ReactNode {
  const [ref, inView] = useInView();
  const { data, error } = useRowTrace(id, { inView, live });
  return (
    <div ref={ref} className="outcome">
      {data && <Summary trace={data} />}
      {!data &&
        (error ? (
          <span className="outcome-text muted">{messageOf(error)}</span>
        ) : (
          <span className="skeleton" />
        ))}
    </div>
  );
}
