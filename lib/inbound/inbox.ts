/** Reads what an SNS subscription or an EventBridge rule has left in an inbox queue. */
import { BadValue } from '../model/contract/errors.ts';
import { toEventName } from '../model/contract/pattern.ts';
import { isJsonObject, type JsonObject } from '../model/data/json.ts';
import type { Inbox } from '../model/deployment/functions.ts';
import { contentOf, eventPatternOf } from './sns-message.ts';

export interface InboxEvent {
  readonly name: string;
  readonly id: string;
  readonly contentType: string;
  readonly body: Buffer;
}

/** Throws BadValue, whose message follows "The message". */
export function readInboxMessage(inbox: Inbox, messageBody: string): InboxEvent {
  const message = objectOf(messageBody);
  return inbox.kind === 'sns' ? fromSns(inbox, message) : fromEventBridge(inbox, message, messageBody);
}

function objectOf(text: string): JsonObject {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new BadValue('is not JSON');
  }
  if (!isJsonObject(value)) throw new BadValue('is not a JSON object');
  return value;
}

function required(message: JsonObject, field: string, what: string): string {
  const value = message[field];
  if (typeof value !== 'string' || !value) throw new BadValue(`is not ${what}: it has no ${field}`);
  return value;
}

function fromSns(inbox: Inbox, envelope: JsonObject): InboxEvent {
  if (envelope.Type === 'SubscriptionConfirmation') {
    throw new BadValue('asks to confirm a subscription: open its SubscribeURL if you know the topic');
  }
  if (envelope.Type !== 'Notification') {
    throw new BadValue('is not an SNS notification: raw message delivery must be off');
  }
  const id = required(envelope, 'MessageId', 'an SNS notification');
  const content = contentOf(required(envelope, 'Message', 'an SNS notification'));
  const name = eventPatternOf(envelope) ?? inbox.eventPattern;
  if (name === undefined) {
    throw new BadValue('has no name: give it an eventPattern message attribute, or give its source one');
  }
  return { name: toEventName(name), id, ...content };
}

function fromEventBridge(inbox: Inbox, event: JsonObject, text: string): InboxEvent {
  const field = (name: string): string => required(event, name, 'an EventBridge event');
  const id = field('id');
  const name = inbox.eventPattern ?? `${field('source')}.${field('detail-type')}`;
  return { name: toEventName(name), id, contentType: 'application/json', body: Buffer.from(text) };
}
