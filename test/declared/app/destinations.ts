import { gzipSync } from 'node:zlib';
import { Webhook } from 'standardwebhooks';
import { deliveryOf } from '../../outages/steps.ts';
import { describe, eventually, expect, type OwnStack, test } from '../../support/index.ts';
import { attributesOf, messagesIn } from '../support.ts';

const KIB = 1024;

export function testDestinations(stack: OwnStack): void {
  const { api } = stack;
  let tasks = 0;

  async function taskTo(destination: string, fields: object = {}) {
    const id = `t${tasks++}`;
    const reply = await api.put(`/tasks/${id}`, {
      eventPattern: id,
      destination,
      retryDelay: '10ms',
      requestTimeout: '60s',
      ...fields,
    });
    expect(reply.status, reply.text).toBe(201);
    const send = async (requestBody?: unknown, more: object = {}): Promise<string> =>
      (await api.post('/events', { eventPattern: id, requestBody, ...more })).body.id;
    return { id, send };
  }

  /** With all of its attempts. */
  async function ended(eventId: string, status: string) {
    return (await api.get(`/deliveries/${(await deliveryOf(api, eventId, { status })).id}`)).body;
  }

  describe.concurrent('a destination', () => {
    test('that is a queue gets the body, with the headers that fit as attributes', async () => {
      const { id, send } = await taskTo('plain');
      const { secret } = (await api.get('/secret')).body;
      const first = await ended(
        await send({ text: 'Zoë 😀' }, { requestUrl: 'https://ignored.invalid' }),
        'SUCCEEDED',
      );
      const [message] = await messagesIn(stack, 'Store/Plain');

      expect(new Webhook(secret).verify(message!.Body!, attributesOf(message!))).toEqual({ text: 'Zoë 😀' });
      expect(first).toMatchObject({
        destination: 'plain',
        requestUrl: null,
        attempts: [{ responseStatus: 200, responseBody: `{"messageId":"${message!.MessageId}"}` }],
      });

      const requestHeaders = { 'aws.x': '1', empty: '', a: '1', b: '2', c: '3', d: '4', e: '5', f: '6' };
      const second = await ended(await send(undefined, { requestHeaders, forkId: 'k' }), 'SUCCEEDED');
      const [crowded] = await messagesIn(stack, 'Store/Plain');

      expect(crowded!.Body).toBe('{}');
      expect(Object.keys(attributesOf(crowded!))).toHaveLength(10);
      expect(attributesOf(crowded!)).toMatchObject({
        'webhook-id': second.id,
        'hookwheel-task-id': id,
        'hookwheel-fork-id': 'k',
        d: '4',
      });
      expect(JSON.parse(second.attempts[0].responseBody).headersLeftOut).toEqual(
        expect.arrayContaining(['aws.x', 'empty', 'e', 'webhook-signature']),
      );
    });

    test('that is a FIFO queue gets each delivery once and in order, and again after a retry by hand', async () => {
      await stack.fail({
        function: 'delivery',
        action: 'SendMessage',
        contains: '.fifo',
        when: 'after',
        effect: 'error',
        times: 1,
      });
      const { send } = await taskTo('fifo', { ordered: true });
      const events = [
        await send('😀', { forkId: 'a' }),
        await send(2, { forkId: 'a' }),
        await send(3, { forkId: 'b' }),
      ];
      const deliveries = await Promise.all(events.map((id) => ended(id, 'SUCCEEDED')));

      const groups = Map.groupBy(
        await messagesIn(stack, 'Store/Fifo', 3),
        ({ Attributes }) => Attributes!.MessageGroupId,
      );
      expect([...groups.values()].map((group) => group.map(({ Body }) => Body).join()).sort()).toEqual([
        '"😀",2',
        '3',
      ]);
      expect(deliveries.flatMap(({ attempts }) => attempts)).toHaveLength(4);
      await api.post(`/deliveries/${deliveries[0].id}/retry`);
      const [again] = await messagesIn(stack, 'Store/Fifo');
      expect(again!.Attributes!.MessageDeduplicationId).toBe(`${deliveries[0].id}-1`);
    });

    test('that is a topic, or an imported queue, gets the text of a compressed body', async () => {
      const event = {
        requestBodyAs: 'base64',
        requestHeaders: { 'content-encoding': 'gzip', 'content-type': 'text/plain; charset=iso-8859-1' },
      };
      for (const [destination, queue] of [
        ['topic', 'Store/Subscriber'],
        ['imported', 'old-jobs'],
      ]) {
        await (
          await taskTo(destination!)
        ).send(gzipSync(Buffer.from('Málaga', 'latin1')).toString('base64'), event);

        const [message] = await messagesIn(stack, queue!);
        expect([message!.Body, attributesOf(message!)['content-type']]).toEqual([
          'Málaga',
          'text/plain; charset=utf-8',
        ]);
      }
    });

    test('gets batches that fit it', async () => {
      const { send } = await taskTo('batches', { batch: { size: 4, wait: '1h' } });

      for (const letter of 'abcdef') await send(letter.repeat(70 * KIB));

      const messages = await messagesIn(stack, 'Store/Batches', 2);
      expect(messages.map(({ Body }) => JSON.parse(Body!).events.length)).toEqual([2, 2]);
    });

    test('that is a bus gets an event, and a form becomes its detail', async () => {
      const { id, send } = await taskTo('bus');

      await send('to=%2B1', {
        requestBodyAs: 'text',
        requestHeaders: { 'content-type': 'application/x-www-form-urlencoded' },
      });

      const [message] = await messagesIn(stack, 'Store/Listener');
      expect(JSON.parse(message!.Body!)).toMatchObject({
        source: 'shop',
        'detail-type': id,
        detail: { to: '+1' },
      });
    });

    test('that is a function is waited for, and its error is a failed attempt', async () => {
      const { id, attempts } = await ended(
        await (await taskTo('function')).send({ failTimes: 1 }),
        'SUCCEEDED',
      );

      expect(attempts[0]).toMatchObject({
        responseStatus: 500,
        error: 'The function failed: TypeError: The order has no lines',
      });
      expect(JSON.parse(attempts[1].responseBody)).toMatchObject({
        got: { failTimes: 1 },
        greeting: 'Hello',
        headers: { 'webhook-id': id, 'hookwheel-attempt': '2' },
      });
      const hung = await ended(
        await (await taskTo('function', { requestTimeout: '200ms', retryLimit: 0 })).send({ hang: true }),
        'FAILED',
      );
      expect(hung.reason).toBe('No answer within 200ms');
      expect(
        (await ended(await (await taskTo('inline')).send(7), 'SUCCEEDED')).attempts[0].responseBody,
      ).toBe('[7]');
      expect(
        (await ended(await (await taskTo('python', { retryLimit: 0 })).send(7), 'FAILED')).reason,
      ).toContain('does not run the function');
    });

    test('that is a state machine is started once, even if the first answer is lost', async () => {
      await stack.fail({ service: 'states', when: 'after', effect: 'drop', times: 1 });

      const { id, attempts } = await ended(await (await taskTo('workflow')).send({ order: 1 }), 'SUCCEEDED');

      expect(attempts.map(({ responseStatus }: any) => responseStatus)).toEqual([null, 200]);
      expect(
        stack.logs.filter(({ text }) => text.includes(`would start ${id}-0 with {"order":1}`)),
      ).toHaveLength(1);
    });

    test.for<[string, unknown, RegExp, object?]>([
      ['plain', 'x'.repeat(1024 * KIB - 100), /too large.*a queue/],
      ['small', 'x'.repeat(2 * KIB), /too large.*1024 bytes/],
      ['topic', 'x'.repeat(256 * KIB), /too large/],
      ['bus', { text: 'x'.repeat(1024 * KIB) }, /too large.*a bus/],
      ['workflow', 'x'.repeat(256 * KIB), /too large.*a state machine/],
      ['plain', '\uFFFF', /character that SQS does not allow/],
      ['plain', '/w==', /is not text/, { requestBodyAs: 'base64' }],
      ['bus', [1], /not a JSON object/],
      ['function', 'plain text', /neither JSON nor a form/, { requestBodyAs: 'text' }],
    ])(
      '%s fails at once for a body that it can never take, and its task goes on (%#)',
      async ([destination, body, reason, event]) => {
        const { id, send } = await taskTo(destination, { maxErrors: 1, breaker: { failures: 1 } });

        const delivery = await deliveryOf(api, await send(body, event), { status: 'FAILED' });

        expect(delivery).toMatchObject({ attemptCount: 1, reason: expect.stringMatching(reason) });
        await eventually(async () =>
          expect((await api.get(`/tasks/${id}`)).body).toMatchObject({
            totalFailedExecutions: 1,
            status: 'ACTIVE',
            breakerState: null,
          }),
        );
      },
    );

    test.for([
      [{ destination: 'plain', requestUrl: 'https://example.com' }, 'requestUrl'],
      [{ destination: 'plain', pull: true }, 'pull'],
      [{ destination: 'plain', ackTimeout: '1m' }, 'ackTimeout'],
      [{ destination: 'plain', requestMethod: 'GET' }, 'requestMethod'],
      [{ destination: 'arn:aws:sqs:us-east-1:000000000000:any' }, 'destination'],
    ] as const)('is refused in %j', async ([task, path]) => {
      expect((await api.post('/tasks', task)).body).toMatchObject({ status: 422, errors: [{ path }] });
    });

    test('is listed, and can be used, only in its own namespace', async () => {
      const other = api.inNamespace('other');

      expect((await other.put('/tasks/a', { destination: 'plain' })).body).toMatchObject({
        status: 422,
        errors: [{ path: 'destination' }],
      });
      expect((await other.get('/destinations')).body.items).toEqual([]);
      expect((await api.get('/destinations')).body.items[1]).toMatchObject({
        id: 'bus',
        type: 'bus',
        managedBy: 'cdk:Store/Hooks',
      });
    });
  });

  test("a destination's throttling opens the breaker, and nothing fails meanwhile", async () => {
    await stack.fail({
      function: 'delivery',
      action: 'SendMessage',
      contains: 'Flaky',
      when: 'before',
      effect: 'throttle',
    });
    const { id, send } = await taskTo('flaky', {
      breaker: { failures: 2, cooldown: '1s', maxCooldown: '1s' },
      retryLimit: 1,
      retryDelay: '1h',
    });
    await Promise.all([send(1), send(2), send(3)]);
    await eventually(async () => expect((await api.get(`/tasks/${id}`)).body.breakerState).not.toBeNull());

    await stack.clearFaults();

    expect(
      (await messagesIn(stack, 'Store/Flaky', 3)).map(({ Body }) => Number(Body)).sort((a, b) => a - b),
    ).toEqual([1, 2, 3]);
  });
}
