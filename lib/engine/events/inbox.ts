/** The queues that SNS subscriptions and EventBridge rules fill. */
import type { SQSRecord } from 'aws-lambda';
import { perRuntime } from '../../aws/runtime.ts';
import { readInboxMessage } from '../../inbound/inbox.ts';
import { type Inbox, INBOX_VARIABLE_PREFIX } from '../../model/deployment/functions.ts';
import type { Consumer } from '../invocation/consume.ts';
import type { Context } from '../invocation/context.ts';
import { acceptEvent, sourceIdempotency } from './accept.ts';

const inboxes = perRuntime(({ config }) =>
  Object.entries(config.variables).flatMap(([name, value]) =>
    name.startsWith(INBOX_VARIABLE_PREFIX) && value ? [JSON.parse(value) as Inbox] : [],
  ),
);

function inboxOf(context: Context, { eventSourceARN }: SQSRecord): Inbox | undefined {
  return inboxes(context).find(({ queue }) => eventSourceARN.endsWith(`:${queue}`));
}

export const inboxConsumer: Consumer = {
  async handle(context, record) {
    const inbox = inboxOf(context, record);
    if (!inbox) throw new Error(`No source is set up for ${record.eventSourceARN}`);
    const { namespace, source } = inbox;
    const { id, name, contentType, body } = readInboxMessage(inbox, record.body);
    const event = { namespace, source, name, contentType, body, options: {} };
    await acceptEvent(context, event, sourceIdempotency(source, id));
  },
  idsOf: (context, record) => ({ namespace: inboxOf(context, record)?.namespace }),
};
