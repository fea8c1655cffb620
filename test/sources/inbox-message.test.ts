import { expect, test } from 'vitest';
import { readInboxMessage } from '../../lib/inbound/inbox.ts';
import type { Inbox } from '../../lib/model/deployment/functions.ts';
import { BadValue } from '../../lib/model/contract/errors.ts';

const topic: Inbox = { queue: 'q', kind: 'sns', namespace: 'shop', source: 'sns' };
const bus: Inbox = { ...topic, kind: 'eventbridge' };

function envelope(fields: object = {}): string {
  return JSON.stringify({ Type: 'Notification', MessageId: 'm-1', Message: '{"a": 1.10}', ...fields });
}

test.each([
  ['order.paid', 'order.paid'],
  ['order.*', 'order._'],
  [' ', 'orders'],
  [undefined, 'orders'],
])('an SNS message whose attribute is %j is named %s', (Value, name) => {
  const message = envelope({ MessageAttributes: { eventPattern: { Type: 'String', Value } } });

  expect(readInboxMessage({ ...topic, eventPattern: 'orders' }, message)).toEqual({
    name,
    id: 'm-1',
    contentType: 'application/json',
    body: Buffer.from('{"a": 1.10}'),
  });
});

test('an SNS message that is not JSON is text', () => {
  expect(
    readInboxMessage({ ...topic, eventPattern: 'orders' }, envelope({ Message: 'héllo' })),
  ).toMatchObject({
    contentType: 'text/plain; charset=utf-8',
    body: Buffer.from('héllo'),
  });
});

test.each([
  [undefined, 'aws.s3.Object Created'],
  ['uploads', 'uploads'],
])('an EventBridge event whose source is named %j is named %s, and kept whole', (eventPattern, name) => {
  const text = '{"id":"e-1", "source":"aws.s3","detail-type":"Object Created","detail":{"size":1.0}}';

  expect(readInboxMessage({ ...bus, eventPattern }, text)).toEqual({
    name,
    id: 'e-1',
    contentType: 'application/json',
    body: Buffer.from(text),
  });
});

test.each([
  [topic, 'hello', /not JSON/],
  [topic, 'null', /not a JSON object/],
  [topic, '{"a":1}', /raw message delivery/],
  [topic, envelope(), /no name/],
  [topic, envelope({ MessageId: 1 }), /no MessageId/],
  [topic, envelope({ Type: 'SubscriptionConfirmation' }), /confirm/],
  [bus, '{"source":"a","detail-type":"b"}', /no id/],
  [bus, '{"id":"1","source":"a"}', /no detail-type/],
])('an unusable message says why, case %#', (inbox, text, reason) => {
  expect(() => readInboxMessage(inbox, text)).toThrow(BadValue);
  expect(() => readInboxMessage(inbox, text)).toThrow(reason);
});
