import { CfnParameter, SecretValue, Stack } from 'aws-cdk-lib';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { beforeAll, describe, expect, test } from 'vitest';
import { Hookwheel, type Namespace } from '../../lib/index.ts';
import { fixture, newApp, Synthesized } from './synth.ts';

const URL = 'https://example.com';

describe('an app that declares tasks', () => {
  let stack: Stack, hooks: Hookwheel, shop: Namespace, template: Synthesized;
  const propertiesOf = (name: string) => template.get<any>(`HooksNamespaceshop${name}`).Properties;
  const idOf = (name: string) => template.get(name).id;

  beforeAll(() => {
    stack = new Stack(newApp(), 'Shop');
    hooks = new Hookwheel(stack, 'Hooks', { rules: fixture('rules.ts') });
    shop = hooks.namespace('shop');
    const secret = new Secret(stack, 'Secret', { encryptionKey: new Key(stack, 'SecretKey') });
    const destination = shop.addDestination(
      'news',
      new Topic(stack, 'News', { masterKey: new Key(stack, 'TopicKey') }),
    );
    shop.addTask('early', {
      source: 'billing',
      destination,
      eventPattern: 'invoice.paid',
      noAfter: new Date('2020-01-01'),
    });
    const source = shop.addSource('billing', { provider: 'sendgrid', secret });
    shop.addTask('late', {
      source,
      requestUrl: `https://${new CfnParameter(stack, 'Host').valueAsString}/hook`,
      retryLimit: new CfnParameter(stack, 'Retries', { type: 'Number' }).valueAsNumber,
      requestHeaders: {
        'x-api-key': 'plain',
        authorization: Secret.fromSecretNameV2(stack, 'Crm', 'crm-secret'),
      },
    });
    shop.addTask('body', { pull: true, requestBody: { none: null, empty: {}, list: [], text: '"\\é' } });
    template = Synthesized.of(stack);
  });

  test('gives each its settings as JSON, and only the names of its secrets', () => {
    expect(JSON.parse(propertiesOf('taskbody').Settings).requestBody).toEqual({
      none: null,
      empty: {},
      list: [],
      text: '"\\é',
    });
    expect(propertiesOf('tasklate')).toMatchObject({
      Owner: 'cdk:Shop/Hooks',
      Settings:
        '{"source":"billing","requestUrl":"https://<Host>/hook","retryLimit":<Retries>,"requestHeaders":{"x-api-key":"plain"}}',
      Secrets: '[{"field":"requestHeaders","header":"authorization","id":"crm-secret"}]',
    });
    expect(propertiesOf('sourcebilling')).toMatchObject({
      Settings: '{"provider":"sendgrid"}',
      Secrets: '[{"field":"secret","id":"<Secret>"}]',
    });
  });

  test('makes a destination before its tasks, and those before their source', () => {
    const before = (name: string) => template.get(`HooksNamespaceshop${name}`).DependsOn;

    expect(before('taskearly')).toEqual(
      expect.arrayContaining([
        idOf('HooksNamespaceshopdestinationnews'),
        idOf('HooksDeliveryFunction'),
        idOf('HooksTriggerFunction'),
      ]),
    );
    expect(before('sourcebilling')).toEqual(
      expect.arrayContaining([idOf('HooksNamespaceshoptaskearly'), idOf('HooksNamespaceshoptasklate')]),
    );
  });

  test('grants each secret and key only to the function that uses it', () => {
    const granted = (action: string) =>
      Object.fromEntries(
        ['Ingest', 'Trigger', 'Delivery', 'Declare'].map((name) => [
          name,
          template
            .resourcesFor(`Hooks${name}RoleDefaultPolicy`, action)
            .filter((each) => !each.includes('Hooks'))
            .join(),
        ]),
      );

    expect(granted('secretsmanager:GetSecretValue')).toEqual({
      Ingest: '<Secret>',
      Trigger: '',
      Delivery: '',
      Declare: expect.stringMatching(/:secret:crm-secret-\?{6}$/),
    });
    expect(granted('kms:Decrypt')).toEqual({
      Ingest: '<SecretKey.Arn>',
      Trigger: '',
      Delivery: '<TopicKey.Arn>',
      Declare: '',
    });
  });

  test('has outputs for its URL, its key, its console and its sources', () => {
    expect(Object.keys(template.outputs).map((name) => name.slice(0, -8))).toEqual([
      'HooksApiUrl',
      'HooksConsoleUrl',
      'HooksRootKeySecretArn',
      'HooksRootKeyCommand',
      'HooksNamespaceshopUrlbilling',
    ]);
  });

  test('warns of what is probably a mistake', () => {
    const { metadata } = hooks.node.findChild('Namespace-shop').node;

    expect(metadata.filter(({ type }) => type === 'aws:cdk:warning').map(({ data }) => data)).toEqual([
      expect.stringContaining('shop/early, noAfter has passed'),
      expect.stringContaining('shop/late, requestHeaders.x-api-key looks like a credential'),
    ]);
  });

  test.for<[string, () => unknown]>([
    [
      'retryLimt is not a known field; did you mean retryLimit?',
      () => shop.addTask('a', { pull: true, retryLimt: 1 } as any),
    ],
    ['in the task shop/a, debounce', () => shop.addTask('a', { pull: true, debounce: 'soon' })],
    ['names no deployed rule', () => shop.addTask('a', { pull: true, ruleId: 'none' })],
    ['requestUrl is required', () => shop.addTask('a', {})],
    [
      'signingSecret would stand in the template',
      () => shop.addTask('a', { pull: true, signingSecret: 'whsec_x' as any }),
    ],
    [
      'secret would stand in the template',
      () => shop.addSource('a', { provider: 'stripe', secret: 'whsec_x' as any }),
    ],
    ['secret is required by the stripe provider', () => shop.addSource('a', { provider: 'stripe' })],
    ['the task shop/late is added twice', () => hooks.namespace('shop').addTask('late', { requestUrl: URL })],
    ['call addDestination first', () => shop.addTask('a', { destination: 'jobs' })],
    [
      'belongs to the namespace shop',
      () =>
        hooks
          .namespace('other')
          .addTask('a', { destination: { kind: 'destination', namespace: 'shop', id: 'news' } }),
    ],
    [
      'must be what addDestination answers',
      () => shop.addTask('a', { destination: new Queue(stack, 'Raw') as any }),
    ],
    ['must be a queue, a topic', () => shop.addDestination('a', URL as any)],
    [
      'is only for an event bus',
      () => shop.addDestination('a', new Queue(stack, 'Queue'), { source: 'shop' }),
    ],
    ['must be known at synth', () => hooks.namespace(stack.region)],
    ['must be 1 to 128', () => shop.addTask('a b', { requestUrl: URL })],
  ])('is refused at synth: %s', ([message, declare]) => {
    expect(declare).toThrow(message);
  });

  test("refuses a secret's value, which CloudFormation would not fill in", () => {
    shop.addTask('unwrapped', {
      requestUrl: URL,
      requestHeaders: { a: SecretValue.secretsManager('crm').unsafeUnwrap() },
    });

    expect(hooks.node.findChild('Namespace-shop').node.findChild('task-unwrapped').node.validate()).toEqual([
      expect.stringContaining('give the secret itself'),
    ]);
  });
});
