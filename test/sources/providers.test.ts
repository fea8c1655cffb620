import { createHmac } from 'node:crypto';
import { EventWebhook } from '@sendgrid/eventwebhook';
import twilio from 'twilio';
import { describe, expect, test } from 'vitest';
import { type InboundRequest, receive, type Reception } from '../../lib/inbound/index.ts';
import { validate } from '../../lib/model/contract/fields.ts';
import { sourceSchema } from '../../lib/model/contract/source-schema.ts';
import { FORM, headersFrom, SENDERS, sendgrid, type Sending, slack, withByteChanged } from './senders.ts';

const url = 'https://hooks.example/v1/in/shop/in';
const seconds = 1_800_000_000;

function offer(settings: object, request: Partial<InboundRequest>): Promise<Reception> {
  const whole = { method: 'POST', url, headers: {}, body: Buffer.alloc(0), ...request };
  return receive(validate(sourceSchema, settings), whole, seconds * 1000);
}

function rejected(reason: RegExp): unknown {
  return { kind: 'rejected', reason: expect.stringMatching(reason) };
}

describe.each(SENDERS)('$name', (sender) => {
  const [secret, other] = sender.secrets;
  const settings = { ...sender.settings, secret };
  const body = Buffer.from(sender.body);
  const signed = (changes?: Partial<Sending>) => headersFrom(sender, { url, seconds, ...changes });

  test('makes an event with its type, id and event headers, and no credential', async () => {
    const headers = { authorization: 'Basic abc', cookie: 'a=b', 'x-api-key': 'k', ...(await signed()) };
    const { type, id, headers: forwarded = {} } = sender.event;

    expect(await offer(settings, { headers, body })).toEqual({
      kind: 'event',
      type,
      id: typeof id === 'string' ? id : expect.stringMatching(id),
      contentType: sender.contentType ?? 'application/json',
      headers: forwarded,
      body,
    });
  });

  test('takes another secret only while it is the previous one', async () => {
    const request = { headers: await signed({ secret: other }), body };

    expect(await offer(settings, request)).toEqual(rejected(/does not match/));
    expect(await offer({ ...settings, previousSecret: other }, request)).toMatchObject({ kind: 'event' });
  });

  test('refuses missing and garbled headers', async () => {
    const garbled = Object.fromEntries(Object.keys(await signed()).map((name) => [name, 'é,=t']));

    expect(await offer(settings, { body })).toEqual(rejected(/header is missing/));
    expect(await offer(settings, { body, headers: garbled })).toMatchObject({ kind: 'rejected' });
  });
});

test.each(SENDERS.filter(({ covers }) => covers.includes('body')))(
  '$name refuses a body with any one byte changed',
  async (sender) => {
    const settings = { ...sender.settings, secret: sender.secrets[0] };
    const headers = await headersFrom(sender, { url, seconds });
    for (let index = 0; index < Buffer.byteLength(sender.body); index++) {
      const body = withByteChanged(sender.body, index);
      expect(await offer(settings, { headers, body })).toEqual(rejected(/does not match/));
    }
  },
);

test.each(SENDERS.filter(({ covers }) => covers.includes('time')))(
  '$name takes a timestamp only within its tolerance',
  async (sender) => {
    const aged = async (age: number, changes = {}) =>
      offer(
        { ...sender.settings, secret: sender.secrets[0], ...changes },
        {
          headers: await headersFrom(sender, { url, seconds: seconds - age }),
          body: Buffer.from(sender.body),
        },
      );

    expect(await aged(300)).toMatchObject({ kind: 'event' });
    expect(await aged(301)).toEqual(rejected(/5m old/));
    expect(await aged(-301)).toEqual(rejected(/in the future/));
    expect(await aged(301, { tolerance: '1h' })).toMatchObject({ kind: 'event' });
  },
);

test('sendgrid takes what its own package verifies, at any age unless a tolerance is set', async () => {
  const [secret] = sendgrid.secrets;
  const headers = await headersFrom(sendgrid, { url, seconds: 1 });
  const theirs = new EventWebhook();

  const verified = theirs.verifySignature(
    theirs.convertPublicKeyToECDSA(secret),
    sendgrid.body,
    headers['x-twilio-email-event-webhook-signature']!,
    '1',
  );
  const reception = await offer(
    { provider: 'sendgrid', secret },
    { headers, body: Buffer.from(sendgrid.body) },
  );

  expect([verified, reception.kind]).toEqual([true, 'event']);
});

test.each([
  ['{"type":"url_verification","challenge":"abc"}', { kind: 'handshake', body: 'abc' }],
  ['ssl_check=1', { kind: 'handshake', body: '' }],
  ['command=%2Fdeploy&trigger_id=1.2', { type: 'command', id: '1.2' }],
  ['payload=%7B%22type%22%3A%22block_actions%22%7D', { type: 'block_actions' }],
])('slack reads %s, but only when it is signed', async (text, expected) => {
  const settings = { provider: 'slack', secret: slack.secrets[0] };
  const headers = { ...(await headersFrom(slack, { url, seconds, body: text })), 'content-type': FORM };
  const request = { headers, body: Buffer.from(text) };

  expect(await offer(settings, request)).toMatchObject(expected);
  expect(await offer({ ...settings, secret: 'other' }, request)).toMatchObject({ kind: 'rejected' });
});

describe('twilio', () => {
  const settings = { provider: 'twilio', secret: 'token' };
  const signedFor = (signedUrl: string) => ({
    'x-twilio-signature': twilio.getExpectedTwilioSignature('token', signedUrl, {}),
  });

  test.each([
    ['https://a.example:443/in?x=%27', 'https://a.example/in?x=%27', 'event'],
    ['https://a.example/in', 'https://a.example:8443/in', 'event'],
    ['https://a.example/in?x=1', 'https://a.example/in?x=2', 'rejected'],
  ])('signed for %s and sent to %s: %s', async (signedUrl, sentUrl, kind) => {
    expect(await offer(settings, { url: sentUrl, headers: signedFor(signedUrl) })).toMatchObject({ kind });
  });

  test('takes JSON only with its hash in the URL', async () => {
    const hashed = `${url}?bodySHA256=${twilio.getExpectedBodyHash('{"a":1}')}`;
    const send = (to: string, text: string) =>
      offer(settings, { url: to, headers: signedFor(to), body: Buffer.from(text) });

    expect(await send(hashed, '{"a":1}')).toMatchObject({ kind: 'event' });
    expect(await send(hashed, '{"a":2}')).toEqual(rejected(/does not match/));
    expect(await send(url, '{"a":1}')).toEqual(rejected(/no bodySHA256/));
  });

  test('takes a SHA-256 signature that says so', async () => {
    const headers = {
      'x-twilio-webhooks-signature-settings': 'key=k,algorithm=HMAC_SHA256',
      'x-twilio-signature': twilio.getExpectedTwilioSignature('token', url, {}, 'HMAC_SHA256'),
    };
    expect(await offer(settings, { headers })).toMatchObject({ kind: 'event' });
  });

  test("makes a GET callback's query the event's form", async () => {
    const to = `${url}?CallSid=CA1`;
    expect(await offer(settings, { method: 'GET', url: to, headers: signedFor(to) })).toMatchObject({
      contentType: FORM,
      body: Buffer.from('CallSid=CA1'),
    });
  });
});

test('hmac signs the timestamp and a dot by default, and refuses one that is no time', async () => {
  const settings = { provider: 'hmac', secret: 's', header: 'x-sig', timestampHeader: 'x-time' };
  const at = (time: string) =>
    offer(settings, {
      headers: { 'x-time': time, 'x-sig': createHmac('sha256', 's').update(`${time}.`).digest('hex') },
    });

  expect(await at(new Date(seconds * 1000).toISOString())).toMatchObject({ kind: 'event' });
  expect(await at('soon')).toEqual(rejected(/not a time/));
});

test.each([
  [{ query: 'key' }, { url: `${url}?key=a%2Bb` }, 'event'],
  [{ query: 'key' }, { url: `${url}?key=a+b` }, 'event'],
  [{ query: 'key' }, { url: `${url}?key=a` }, 'rejected'],
  [{ query: 'key' }, { headers: { authorization: 'a+b' } }, 'rejected'],
  [{ header: 'X-Gitlab-Token' }, { headers: { 'x-gitlab-token': 'a+b' } }, 'event'],
  [{ header: 'constructor' }, {}, 'rejected'],
])('token with %j and %j: %s', async (options, request, kind) => {
  expect(await offer({ provider: 'token', secret: 'a+b', ...options }, request)).toMatchObject({ kind });
});

test('a header that could not be sent on is left behind', async () => {
  const settings = { provider: 'none', typeHeader: 'x-type', idHeader: 'webhook-id' };
  const headers = { 'x-type': '注文', 'webhook-id': '1', 'content-type': 'a\nb', 'content-encoding': 'gzip' };

  const reception = await offer(settings, { headers });

  expect(reception).toMatchObject({ type: '注文', id: '1', contentType: undefined });
  expect(reception).toHaveProperty('headers', { 'content-encoding': 'gzip' });
});
