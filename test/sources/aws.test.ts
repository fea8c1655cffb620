import { EventBridgeClient, PutEventsCommand } from '@aws-sdk/client-eventbridge';
import { PublishCommand, SNSClient, SubscribeCommand } from '@aws-sdk/client-sns';
import { CreateQueueCommand, SendMessageBatchCommand, SQSClient } from '@aws-sdk/client-sqs';
import { type Inbox, INBOX_VARIABLE_PREFIX } from '../../lib/model/deployment/functions.ts';
import { MINUTE } from '../../lib/model/time/duration.ts';
import { gate, listed, QUICK_RETRIES, range } from '../fixtures/steps.ts';
import { awsSettings, eventually, expect, type OwnStack, test } from '../support/index.ts';

/** The one that the ready app's topic and bus feed. */
const NAMESPACE = 'default';

async function queueNamed(stack: OwnStack, name: string) {
  return (await stack.queues()).find((queue) => queue.name === name)!;
}

test('SNS messages and EventBridge events reach a receiver through tasks debounced on forkIdPath', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack();
  const api = stack.api.inNamespace(NAMESPACE);
  const debounced = { eventPattern: 'docs.saved', eventDelayValue: 5, eventDelayDebounce: true };
  const routes = {
    sns: {
      forkIdPath: 'doc',
      send: (Message: string) =>
        new SNSClient(awsSettings(stack)).send(
          new PublishCommand({
            TopicArn: stack.inboundTopicArn,
            Message,
            MessageAttributes: { eventPattern: { DataType: 'String', StringValue: 'docs.saved' } },
          }),
        ),
    },
    eventbridge: {
      forkIdPath: 'detail.doc',
      send: (Detail: string) =>
        new EventBridgeClient(awsSettings(stack)).send(
          new PutEventsCommand({
            Entries: [{ EventBusName: stack.eventBusName, Source: 'docs', DetailType: 'saved', Detail }],
          }),
        ),
    },
  };

  for (const [source, { forkIdPath, send }] of Object.entries(routes)) {
    await api.put(`/tasks/${source}`, {
      ...debounced,
      source,
      forkIdPath,
      requestUrl: `${receiver.url}/${source}`,
    });
    for (const [version, doc] of ['a', 'b', 'a'].entries()) {
      await send(`{"doc": "${doc}", "version": ${version}}`);
      // Queues keep no order, so each is waiting before the next is sent.
      await eventually(async () => {
        const events = (await api.get(`/events?source=${source}`)).body.items;
        const waiting = (await api.get(`/tasks/${source}/subtasks?forkId=${doc}`)).body.items;
        expect(events).toHaveLength(version + 1);
        expect(waiting).toMatchObject([{ eventId: events[0].id }]);
      });
    }
  }
  expect(receiver.requests).toEqual([]);
  await stack.advanceClock(6 * MINUTE);

  const requests = await receiver.waitFor(4);
  const byFork = requests.map((request) => [
    `${request.url} ${request.headers['hookwheel-fork-id']}`,
    request,
  ]);
  expect(Object.fromEntries(byFork)).toMatchObject({
    '/sns a': { text: '{"doc": "a", "version": 2}', headers: { 'content-type': 'application/json' } },
    '/sns b': { text: '{"doc": "b", "version": 1}' },
    '/eventbridge a': { body: { source: 'docs', 'detail-type': 'saved', detail: { version: 2 } } },
    '/eventbridge b': { body: { detail: { version: 1 } } },
  });
  expect((await api.get('/deliveries')).body.items).toHaveLength(4);
});

test("a bare publish to the ready app's topic becomes an event named sns.message", async ({
  stack,
  api,
  namespace,
  receiver,
}) => {
  const task = `/v1/namespaces/${NAMESPACE}/tasks/${namespace}`;
  await api.root.put(task, { eventPattern: 'sns.message', requestUrl: receiver.url });

  await new SNSClient(awsSettings(stack)).send(
    new PublishCommand({ TopicArn: stack.inboundTopicArn, Message: namespace }),
  );

  await receiver.waitFor(1, { where: ({ text }) => text === namespace });
  await api.root.delete(task);
});

test.for(['sns', 'eventbridge'])(
  'an ordered task delivers the events of %s in the order in which they were stored',
  async (source, { stack, api: own, namespace, receiver }) => {
    const api = own.inNamespace(NAMESPACE);
    const eventPattern = `${namespace}.saved`;
    const publish = (text: string) =>
      source === 'sns'
        ? new SNSClient(awsSettings(stack)).send(
            new PublishCommand({
              TopicArn: stack.inboundTopicArn,
              Message: text,
              MessageAttributes: { eventPattern: { DataType: 'String', StringValue: eventPattern } },
            }),
          )
        : new EventBridgeClient(awsSettings(stack)).send(
            new PutEventsCommand({
              Entries: [
                { EventBusName: stack.eventBusName, Source: namespace, DetailType: 'saved', Detail: text },
              ],
            }),
          );
    const { opened, open } = gate();
    receiver.handle(({ index }) => (index ? 200 : opened.then(() => 500)));
    const task = { source, eventPattern, requestUrl: receiver.url, requestTimeout: '60s', ...QUICK_RETRIES };
    await api.put(`/tasks/${namespace}`, { ...task, ordered: true });

    for (const n of range(4)) {
      await publish(JSON.stringify({ n }));
      // Queues keep no order, so each has been accepted before the next is sent.
      await listed(api, `/deliveries?taskId=${namespace}`, n + 1);
    }
    open();

    const requests = await receiver.waitFor(5);
    expect(requests.map(({ body }) => (body.detail ?? body).n)).toEqual([0, 0, 1, 2, 3]);
    await api.delete(`/tasks/${namespace}`);
  },
);

test('an unusable inbox message goes whole to the dead-letter queue, and its batch goes on', async ({
  ownStack,
  receiver,
}) => {
  const stack = await ownStack();
  const api = stack.api.inNamespace(NAMESPACE);
  await api.put('/tasks/all', { source: 'sns', eventPattern: '*', requestUrl: receiver.url });
  const inbox = Object.entries(stack.environments.ingest ?? {})
    .filter(([name]) => name.startsWith(INBOX_VARIABLE_PREFIX))
    .map(([, value]) => JSON.parse(value) as Inbox)
    .find(({ kind }) => kind === 'sns')!;
  const good = JSON.stringify({ Type: 'Notification', MessageId: 'm-1', Message: 'hello' });
  const unusable = ['not an envelope', '{"raw":true}'];

  await new SQSClient({ ...awsSettings(stack), useQueueUrlAsEndpoint: false }).send(
    new SendMessageBatchCommand({
      QueueUrl: stack.env.EVENTS_QUEUE_URL.replace(/[^/]+$/, inbox.queue),
      Entries: [...unusable, good, good].map((MessageBody, index) => ({ Id: `m${index}`, MessageBody })),
    }),
  );

  expect((await receiver.waitFor(1))[0].text).toBe('hello');
  await eventually(async () => {
    expect((await stack.deadLetters()).map(({ body }) => body).sort()).toEqual(unusable);
    expect((await queueNamed(stack, inbox.queue)).messages).toEqual([]);
  });
  const logged = stack.logs.map(({ text }) => text).join('\n');
  expect(logged).toMatch(/is not JSON/);
  expect(logged).toMatch(/raw message delivery must be off/);
  expect((await api.get('/events')).body.items).toHaveLength(1);
});

test('the notifications topic tells of failures, with attributes to filter on and no bodies or secrets', async ({
  ownStack,
  receiver,
  namespace,
}) => {
  const stack = await ownStack();
  const subscribe = async (QueueName: string, filter: object) => {
    await new SQSClient(awsSettings(stack)).send(new CreateQueueCommand({ QueueName }));
    await new SNSClient(awsSettings(stack)).send(
      new SubscribeCommand({
        TopicArn: stack.notificationsTopicArn,
        Protocol: 'sqs',
        Endpoint: (await queueNamed(stack, QueueName)).arn,
        Attributes: { FilterPolicy: JSON.stringify(filter) },
      }),
    );
    return async () =>
      (await queueNamed(stack, QueueName)).messages.map(({ body }) => JSON.parse(JSON.parse(body).Message));
  };
  const failures = await subscribe('failures', { type: ['delivery.failed'], namespace: [namespace] });
  const stoppages = await subscribe('stoppages', { type: ['task.max-errors-reached'], taskId: ['doomed'] });
  receiver.handle(() => ({ status: 500, body: 'hunter1' }));
  await stack.api.put('/tasks/doomed', {
    eventPattern: 'a',
    requestUrl: `${receiver.url}?token=hunter2`,
    requestHeaders: { authorization: 'hunter3' },
    retryLimit: 0,
    maxErrors: 1,
  });

  const event = await stack.api.post('/events', { eventPattern: 'a', requestBody: 'hunter4' });

  const [request] = await receiver.waitFor(1);
  const common = { namespace, taskId: 'doomed', at: expect.stringMatching(/^\d{4}-.*Z$/) };
  await eventually(async () => {
    expect(await failures()).toMatchObject([
      {
        ...common,
        type: 'delivery.failed',
        deliveryId: request.headers['webhook-id'],
        eventId: event.body.id,
        reason: expect.any(String),
      },
    ]);
    expect(await stoppages()).toMatchObject([{ ...common, type: 'task.max-errors-reached' }]);
  });
  expect(JSON.stringify([await failures(), await stoppages()])).not.toContain('hunter');
});
