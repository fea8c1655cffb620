import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Task } from '../../../client/index.ts';
import { LinkButton } from '../../parts/button.tsx';
import { Command } from '../../parts/copy.tsx';
import { Card } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { useSession } from '../../session/session.ts';
import { curlToApi } from '../../text/curl.ts';
import { sampleEventName } from '../../text/task.ts';
import { SendEventButton } from '../events/send-event.tsx';

/** `task` is one that has been made, and has had no event yet. */
export function FirstWebhook({ task }: { task: Task | undefined }): ReactNode {
  const { namespace, places, mayChange } = useSession();
  const api = `${location.origin}/v1/namespaces/${namespace}`;
  if (!mayChange) {
    return (
      <div className="card">
        <Empty title="Nothing here yet">
          This namespace has had no events. They appear here as they come.
        </Empty>
      </div>
    );
  }
  return (
    <Card title="Send your first webhook">
      <ol className="first-steps">
        <li>
          <div className="stack tight">
            <h3>{task ? `You have made the task ${task.id}` : 'Make a task'}</h3>
            <p className="muted">
              A task says which events it wants and which URL to call. Use the form, or a terminal with your
              key in <code>HOOKWHEEL_API_KEY</code>.
            </p>
            <div>
              <LinkButton kind={task ? undefined : 'primary'} icon="plus" href={places.newTask}>
                New task
              </LinkButton>
            </div>
          </div>
          <Command
            what="the command that makes a task"
            text={curlToApi('PUT', `${api}/tasks/hello`, {
              eventPattern: 'hello.*',
              requestUrl: 'https://example.com/hook',
            })}
          />
        </li>
        <li>
          <div className="stack tight">
            <h3>Send it an event</h3>
            <p className="muted">
              Hookwheel signs the request, and retries it until the receiver accepts it.
            </p>
            <div>
              <SendEventButton {...(task && { task, kind: 'primary' })} />
            </div>
          </div>
          <Command
            what="the command that sends an event"
            text={curlToApi('POST', `${api}/events`, {
              eventPattern: (task && sampleEventName(task)) || 'hello.world',
              requestBody: { greeting: 'Hello' },
            })}
          />
        </li>
        <li>
          <div className="stack tight">
            <h3>See what happened</h3>
            <p className="muted">
              Each of the <Link href={places.events()}>events</Link> has a trace of every task that it met. To
              take webhooks from Stripe, GitHub or others, add a <Link href={places.sources}>source</Link>.
            </p>
          </div>
        </li>
      </ol>
    </Card>
  );
}
