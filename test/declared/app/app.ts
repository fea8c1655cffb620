/** An app with every kind of destination, in two stacks, and with things that the local stack does not run. */
import { join } from 'node:path';
import { App, CfnParameter, Duration, Stack } from 'aws-cdk-lib';
import { AttributeType, TableV2 } from 'aws-cdk-lib/aws-dynamodb';
import { Vpc } from 'aws-cdk-lib/aws-ec2';
import { EventBus, Match, Rule } from 'aws-cdk-lib/aws-events';
import { SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { NodejsFunction } from 'aws-cdk-lib/aws-lambda-nodejs';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { SqsSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { DefinitionBody, Pass, StateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Hookwheel } from '../../../lib/index.ts';

const app = new App({ stackTraces: false, treeMetadata: false });
const data = new Stack(app, 'Data');
const stack = new Stack(app, 'Store');
new Queue(new Stack(app, 'Unrelated'), 'Queue');

const queueNamed = (id: string, props = {}) => new Queue(stack, id, props);
const inline = (id: string, runtime: Runtime, code: string) =>
  new LambdaFunction(stack, id, { runtime, handler: 'index.handler', code: Code.fromInline(code) });

const hooks = new Hookwheel(stack, 'Hooks', { rules: join(import.meta.dirname, 'rules.ts'), maxErrors: 2 });
const customers = new TableV2(data, 'Customers', {
  partitionKey: { name: 'id', type: AttributeType.STRING },
});
hooks.functions.trigger.addEnvironment('CUSTOMERS', customers.tableName);
const vpc = new Vpc(stack, 'Network', { maxAzs: 1, natGateways: 0 });
hooks.functions.trigger.addEnvironment('NETWORK', vpc.vpcCidrBlock);

const topic = new Topic(stack, 'News');
topic.addSubscription(new SqsSubscription(queueNamed('Subscriber'), { rawMessageDelivery: true }));
const eventBus = new EventBus(stack, 'Bus');
new Rule(stack, 'Listen', {
  eventBus,
  eventPattern: { source: ['shop'] },
  targets: [new SqsQueue(queueNamed('Listener'))],
});
const worker = new NodejsFunction(stack, 'Api', {
  entry: join(import.meta.dirname, 'handler.js'),
  runtime: Runtime.NODEJS_24_X,
  timeout: Duration.seconds(30),
  environment: { GREETING: new CfnParameter(stack, 'Greeting', { default: 'Hello' }).valueAsString },
});
inline('Idle', Runtime.NODEJS_24_X, 'exports.handler = async () => 1');

const shop = hooks.namespace('shop');
const jobs = shop.addDestination(
  'jobs',
  new Queue(data, 'Jobs', { encryptionMasterKey: new Key(data, 'Key') }),
);
shop.addDestination('plain', queueNamed('Plain'));
shop.addDestination('small', queueNamed('Small', { maxMessageSizeBytes: 1024 }));
shop.addDestination('batches', queueNamed('Batches', { maxMessageSizeBytes: 256 * 1024 }));
shop.addDestination('flaky', queueNamed('Flaky'));
shop.addDestination('fifo', queueNamed('Fifo', { fifo: true }));
shop.addDestination(
  'imported',
  Queue.fromQueueArn(stack, 'Old', 'arn:aws:sqs:eu-west-1:123456789012:old-jobs'),
);
shop.addDestination('topic', topic);
shop.addDestination('bus', eventBus, { source: 'shop' });
shop.addDestination('function', worker.addAlias('live'));
shop.addDestination(
  'inline',
  inline('Inline', Runtime.NODEJS_22_X, 'exports.handler = (event, _, done) => done(null, [event])'),
);
shop.addDestination(
  'far',
  LambdaFunction.fromFunctionArn(stack, 'Far', 'arn:aws:lambda:us-east-1:123456789012:function:far'),
);
shop.addDestination('python', inline('Python', Runtime.PYTHON_3_13, 'def handler(event, context): pass'));
shop.addDestination(
  'workflow',
  new StateMachine(stack, 'Workflow', {
    definitionBody: DefinitionBody.fromChainable(new Pass(stack, 'Pass')),
  }),
);

shop.addSource('partner', {
  provider: 'token',
  secret: { secret: Secret.fromSecretNameV2(stack, 'Partner', 'partner'), jsonField: 'token' },
  previousSecret: { secret: Secret.fromSecretNameV2(stack, 'Former', 'partner'), jsonField: 'former' },
});
shop.addTask('declared', {
  eventPattern: 'declared',
  destination: jobs,
  ruleId: 'withVariables',
  requestHeaders: { authorization: { secret: new Secret(stack, 'Token'), prefix: 'Bearer ' } },
});

hooks.addSnsSource(Topic.fromTopicArn(stack, 'Orders', 'arn:aws:sns:us-east-1:123456789012:orders'), {
  namespace: 'inbound',
  eventPattern: 'order',
});
hooks.addEventBridgeSource('Uploads', {
  namespace: 'inbound',
  pattern: {
    source: ['aws.s3'],
    detail: { object: { key: Match.suffix('.csv'), size: Match.greaterThan(0) } },
  },
});
