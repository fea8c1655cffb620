import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { Outcome, Trace } from '../../../client/index.ts';
import { Button } from '../../parts/button.tsx';
import { Finding } from '../../parts/finding.tsx';
import { Icon, type IconName } from '../../parts/icon.tsx';
import { Status } from '../../parts/status.tsx';
import { Ago, Timestamp } from '../../parts/time.tsx';
import { useSession } from '../../session/session.ts';
import { blamesOf } from '../../text/blame.ts';
import { capitalized } from '../../text/errors.ts';
import { formatCount } from '../../text/numbers.ts';
import { stateOfOutcome } from '../../text/outcome.ts';
import type { Tone } from '../../text/state.ts';
import { TaskLink } from '../tasks/task-link.tsx';
import { TraceDelivery } from './trace-delivery.tsx';

const PORTION = 25;
/** Attempts cost a request for each delivery, so only this many show them unasked. */
const UNFOLDED = 6;

const ICONS: Readonly<Record<Tone, IconName>> = {
  good: 'check',
  bad: 'close',
  warn: 'clock',
  busy: 'clock',
  quiet: 'cancel',
};

function Step({
  tone,
  icon = ICONS[tone],
  head,
  children,
}: {
  tone: Tone;
  icon?: IconName;
  head: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <li className="step">
      <span className={`step-mark ${tone}`}>
        <Icon name={icon} />
      </span>
      <div className="stack tight">
        <div className="step-head">{head}</div>
        {children}
      </div>
    </li>
  );
}

function useShown<Item>(items: readonly Item[]): [shown: readonly Item[], more: ReactNode] {
  const [limit, setLimit] = useState(PORTION);
  const more = items.length > limit && (
    <div>
      <Button small onClick={() => setLimit(limit + 4 * PORTION)}>
        Show more ({formatCount(items.length - limit)} left)
      </Button>
    </div>
  );
  return [items.slice(0, limit), more];
}

function Detail({ text, isFilter }: { text: string; isFilter: boolean }): ReactNode {
  const blames = isFilter && blamesOf(text);
  if (!blames) return <p className="detail">{capitalized(text)}</p>;
  return (
    <ul className="detail">
      {blames.map(({ needed, found }, index) => (
        <Finding key={index} holds={false} criterion={needed} found={found} />
      ))}
    </ul>
  );
}

function OutcomeStep({ outcome, unfolded }: { outcome: Outcome; unfolded: ReadonlySet<string> }): ReactNode {
  const { places } = useSession();
  const { taskId, forkId, detail, dueAt, replacedBy, replay } = outcome;
  const [deliveries, more] = useShown(outcome.deliveries);
  const state = stateOfOutcome(outcome);
  const head = (
    <>
      <TaskLink taskId={taskId} forkId={forkId} />
      <Status pill state={state} />
      {replay && <span className="tag">Replay</span>}
    </>
  );
  return (
    <Step tone={state.tone} head={head}>
      {detail && <Detail text={detail} isFilter={outcome.outcome === 'FILTERED'} />}
      {dueAt && (
        <p className="muted">
          Due <Ago time={dueAt} />, on <Timestamp time={dueAt} />
        </p>
      )}
      {replacedBy && (
        <p>
          <Link href={places.event(replacedBy)}>Follow the event that took its place</Link>
        </p>
      )}
      {deliveries.map((delivery) => (
        <TraceDelivery
          key={delivery.id}
          delivery={delivery}
          unfolded={unfolded.has(delivery.id)}
          alone={deliveries.length === 1}
        />
      ))}
      {more}
    </Step>
  );
}

function Ending({
  trace: { processed, recorded, outcomes },
  taskId,
}: {
  trace: Trace;
  taskId: string | undefined;
}): ReactNode {
  const { places } = useSession();
  if (!processed) return <Step tone="busy" head={<strong>Queued, and about to meet its tasks</strong>} />;
  if (!recorded) {
    return (
      <Step tone="quiet" icon="info" head={<strong>Only its deliveries are known</strong>}>
        <p className="muted">It came in under a release that kept no traces.</p>
      </Step>
    );
  }
  if (outcomes.length) return null;
  return (
    <Step tone="quiet" head={<strong>{taskId ? `It did not meet ${taskId}` : 'No task matched'}</strong>}>
      <p className="muted">
        When it came in, no pattern matched its name and source. Once one of the{' '}
        <Link href={places.tasks}>tasks</Link> does, a replay delivers it.
      </p>
    </Step>
  );
}

/** From the source, through each task, to every attempt. */
export function TraceSteps({ trace, taskId }: { trace: Trace; taskId: string | undefined }): ReactNode {
  const { places } = useSession();
  const { source, createdAt } = trace.event;
  const [outcomes, more] = useShown(trace.outcomes);
  const unfolded = new Set(
    outcomes.flatMap(({ deliveries }) => deliveries.map(({ id }) => id)).slice(0, UNFOLDED),
  );
  const origin = (
    <>
      <strong>
        {source ? (
          <>
            Received from <Link href={places.events({ source })}>{source}</Link>
          </>
        ) : (
          'Posted to the API'
        )}
      </strong>
      <span className="muted">
        <Timestamp time={createdAt} />
      </span>
    </>
  );
  return (
    <div className="stack">
      <ol className="steps">
        <Step tone="busy" icon="source" head={origin} />
        {outcomes.map((outcome, index) => (
          <OutcomeStep key={index} outcome={outcome} unfolded={unfolded} />
        ))}
        <Ending trace={trace} taskId={taskId} />
      </ol>
      {more}
      {trace.truncated && (
        <p className="muted">There is more than one trace can hold. Name a task to see its part.</p>
      )}
    </div>
  );
}
