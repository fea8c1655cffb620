/** One start of `app/app.ts` serves all of these, since it takes a synth. */
import { join } from 'node:path';
import { EventBridgeClient, PutEventsCommand } from '@aws-sdk/client-eventbridge';
import { PutSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import { afterAll, beforeAll } from 'vitest';
import { arnOf } from '../../lib/local/template/identity.ts';
import { MINUTE } from '../../lib/model/time/duration.ts';
import { refused } from '../permissions/evaluate.ts';
import { requestsOf } from '../permissions/requests.ts';
import { awsSettings, describe, eventually, expect, test } from '../support/index.ts';
import { OwnStack } from '../support/own-stack.ts';
import { testCustomResource } from './app/custom-resource.ts';
import { testDestinations } from './app/destinations.ts';
import { attributesOf, deployedOf, messagesIn } from './support.ts';

const stack = new OwnStack('shop', {
  app: `node "${join(import.meta.dirname, 'app/app.ts')}"`,
  recordCalls: true,
  variables: { COLOUR: 'red' },
});
const { api } = stack;

beforeAll(() => stack.start());
afterAll(() => stack.kill());

describe.concurrent('the local stack runs an app', () => {
  test('and names what it leaves out', () => {
    expect(stack.notes).toEqual([
      'Store/Network: AWS::EC2 is not run.',
      'Store/Idle: the function is not a destination.',
      expect.stringMatching(/^Store\/Python: only Node/),
      expect.stringMatching(/^Store\/Workflow: its starts/),
      expect.stringMatching(/^Unrelated: /),
      ...['topic orders', 'queue old-jobs', 'function far', 'secret partner'].map((what) =>
        expect.stringContaining(`The ${what} is imported`),
      ),
    ]);
  });

  test("with its props, its declared task and its rules' environment", async () => {
    await api.post('/events', { eventPattern: 'declared' });

    const [message] = await messagesIn(stack, 'Data/Jobs');
    expect(JSON.parse(message!.Body!)).toEqual({ table: stack.outputs['Data/Customers'], colour: 'red' });
    expect(attributesOf(message!).authorization).toMatch(/^Bearer \w{32}$/);
    expect((await api.get('/tasks/declared')).body).toMatchObject({
      maxErrors: 2,
      destination: 'jobs',
      managedBy: 'cdk:Store/Hooks',
    });
  });

  test('with its topics, and its buses under their real patterns', async () => {
    const Entries = [
      ['a.txt', 1],
      ['b.csv', 0],
      ['c.csv', 1],
    ].map(([key, size]) => ({
      Source: 'aws.s3',
      DetailType: 'Created',
      Detail: JSON.stringify({ object: { key, size } }),
    }));

    await new EventBridgeClient(awsSettings(stack)).send(new PutEventsCommand({ Entries }));
    await new SNSClient(awsSettings(stack)).send(
      new PublishCommand({ TopicArn: stack.outputs.orders, Message: '{}' }),
    );

    await eventually(async () => {
      const inboxes = (await stack.queues()).filter(({ name }) => name.includes('Inboxes'));
      expect(inboxes.flatMap(({ messages }) => messages)).toEqual([]);
    });
    const { items } = (await api.inNamespace('inbound').get('/events')).body;
    expect(items.map(({ eventPattern }: any) => eventPattern).sort()).toEqual(['aws.s3.Created', 'order']);
  });
});

testDestinations(stack);
testCustomResource(stack);

test('a source follows its secret, and keeps the last value while that cannot be read', async () => {
  const put = async (SecretString: string) => {
    await new SecretsManagerClient(awsSettings(stack)).send(
      new PutSecretValueCommand({ SecretId: 'partner', SecretString }),
    );
    await stack.advanceClock(MINUTE);
  };
  const statusFor = async (token: string) =>
    (await api.root.post('/v1/in/shop/partner', {}, { key: token })).status;

  await put('not-json-hidden');
  expect(await statusFor('one')).toBe(503);
  expect((await api.get('/sources/partner')).body.lastRejection.reason).toBe(
    'The secret partner is not a JSON object with text in the field token',
  );
  await put('{"token": "one"}');
  expect(await statusFor('one')).toBe(200);
  await put('{"token": "two"}');
  expect([await statusFor('one'), await statusFor('two')]).toEqual([401, 200]);
  expect(
    (await api.put('/sources/partner', { provider: 'token', description: 'Edited by hand' })).status,
  ).toBe(200);
  await stack.fail({ function: 'ingest', service: 'secretsmanager', when: 'before', effect: 'deny' });
  await put('{"token": "three"}');
  expect(await statusFor('two')).toBe(200);
  await stack.clearFaults();
});

test('IAM allows every call that was made, and no more than each destination needs', async () => {
  const deployed = deployedOf(stack);
  // The stand-in is in another account and region than the queue that it stands for.
  const made = stack.calls
    .flatMap(requestsOf)
    .filter(({ resource }) => !/old-jobs|secret:missing/.test(resource));
  const queue = arnOf('sqs', stack.outputs['Store/Plain']!.split('/').at(-1)!);
  const table = arnOf('dynamodb', `table/${stack.env.TASKS_TABLE}`);
  const forbidden = [
    { principal: 'delivery', action: 'sqs:ReceiveMessage', resource: queue },
    { principal: 'trigger', action: 'sqs:SendMessage', resource: queue },
    { principal: 'delivery', action: 'sqs:SendMessage', resource: `${queue}-other` },
    {
      principal: 'api',
      action: 'dynamodb:PutItem',
      resource: table,
      context: { 'dynamodb:LeadingKeys': ['DESTINATION#shop'] },
    },
    {
      principal: 'declare',
      action: 'secretsmanager:GetSecretValue',
      resource: stack.env.ROOT_KEY_SECRET_ARN,
    },
  ];

  expect(await refused(deployed, made)).toEqual([]);

  expect(made.map(({ action }) => action)).toEqual(
    expect.arrayContaining([
      'events:PutEvents',
      'lambda:InvokeFunction',
      'states:StartExecution',
      'sns:Publish',
    ]),
  );
  expect(await refused(deployed, forbidden)).toHaveLength(forbidden.length);
});
