import { describe, expect, test } from '../support/index.ts';
import { FORM, headersFrom, SENDERS, slack, withByteChanged } from './senders.ts';
import { connect } from './source.ts';

const nowInSeconds = (): number => Math.floor(Date.now() / 1000);

describe.concurrent('a provider', () => {
  test.for(SENDERS)(
    '$name is delivered once as sent, and refused when altered',
    async (sender, { api, receiver }) => {
      const source = await connect(api, receiver, { ...sender.settings, secret: sender.secrets[0] });
      const query = '?a=%27+b&c';
      const sending = { url: source.url + query, seconds: nowInSeconds() };
      const headers = await headersFrom(sender, sending);

      const altered = sender.covers.includes('body')
        ? await source.send(withByteChanged(sender.body, 3), headers, query)
        : await source.send(sender.body, await headersFrom(sender, { ...sending, secret: 'wrong' }), query);
      const first = await source.send(sender.body, headers, query);
      const repeat = await source.send(sender.body, headers, query);

      expect([altered.status, first.status, repeat.status]).toEqual([401, 200, 200]);
      const silence = { slack: '', twilio: '<Response/>' }[sender.settings.provider as string];
      expect(first.text).toEqual(silence ?? expect.stringContaining('"duplicate":false'));
      const [request] = await receiver.waitFor(1);
      expect(request.text).toBe(sender.body);
      expect(request.headers).toMatchObject({
        'content-type': headers['content-type'],
        ...sender.event.headers,
      });
      expect((await api.get('/events')).body.items).toMatchObject([
        { source: 'in', eventPattern: sender.event.type ? `in.${sender.event.type}` : 'in' },
      ]);
    },
  );

  test('gets its handshake answered, with no event', async ({ api, receiver }) => {
    const source = await connect(api, receiver, { provider: 'slack', secret: slack.secrets[0] });
    const body = '{"type":"url_verification","challenge":"abc"}';

    const reply = await source.send(
      body,
      await headersFrom(slack, { url: source.url, seconds: nowInSeconds(), body }),
    );

    expect([reply.status, reply.text]).toEqual([200, 'abc']);
    expect((await api.get('/events')).body.items).toEqual([]);
  });

  test("gets a 200 for Slack's unsigned probe, which is no event and no rejection", async ({
    api,
    receiver,
  }) => {
    const source = await connect(api, receiver, { provider: 'slack', secret: slack.secrets[0] });

    const reply = await source.send('ssl_check=1&token=abc', { 'content-type': FORM });

    expect([reply.status, reply.text]).toEqual([200, '']);
    expect((await api.get('/events')).body.items).toEqual([]);
    expect((await api.get('/sources/in')).body.lastRejection).toBeNull();
  });

  test('has a batch taken for a repeat only if all its ids are', async ({ api, receiver }) => {
    const source = await connect(api, receiver, { provider: 'none', idPath: 'eventId' });
    const [one, two] = ['[{"eventId":1}]', '[{"eventId":1},{"eventId":2}]'];

    const duplicates: boolean[] = [];
    for (const batch of [one, two, two, one]) duplicates.push((await source.send(batch)).body.duplicate);

    expect(duplicates).toEqual([false, false, true, true]);
    expect((await receiver.waitFor(2)).map(({ text }) => text).sort()).toEqual([one, two].sort());
  });

  test("gets a 401 for a bad request, whose reason the source's owner can read", async ({
    api,
    receiver,
  }) => {
    const source = await connect(api, receiver, { provider: 'slack', secret: slack.secrets[0] });
    const stale = await headersFrom(slack, { url: source.url, seconds: nowInSeconds() - 600 });
    expect((await api.get('/sources/in')).body.lastRejection).toBeNull();

    expect((await source.send(slack.body, stale)).status).toBe(401);
    expect((await api.get('/sources/in')).body.lastRejection).toEqual({
      at: expect.any(String),
      reason: 'The timestamp is more than 5m old',
    });
    expect((await source.send(slack.body)).status).toBe(401);
    expect((await api.get('/events')).body.items).toEqual([]);
  });

  test('cannot make the sns provider fetch a URL of its choosing', async ({ api, receiver }) => {
    const TopicArn = 'arn:aws:sns:us-east-1:123456789012:orders';
    const source = await connect(api, receiver, { provider: 'sns', topicArns: [TopicArn] });
    const urls = { SubscribeURL: receiver.url, SigningCertURL: `${receiver.url}/a.pem` };

    const reply = await source.send(JSON.stringify({ Type: 'SubscriptionConfirmation', TopicArn, ...urls }));

    expect(reply.status).toBe(401);
    expect((await api.get('/sources/in')).body.lastRejection.reason).toMatch(/SubscribeURL/);
    expect(receiver.requests).toEqual([]);
  });
});
