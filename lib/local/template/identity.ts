import type { ResourceType } from './resources.ts';

/** dynalite and fauxqs build their ARNs with these. */
export const ACCOUNT = '000000000000';
export const REGION = 'us-east-1';
export const STACK_NAME = 'Hookwheel';

export interface Endpoints {
  readonly apiUrl: string;
  readonly awsEndpoint: string;
}

export interface Identity {
  readonly ref: string;
  readonly arn: string;
  /** What `Fn::GetAtt` can read besides `Arn`. */
  readonly attributes?: Readonly<Record<string, string>>;
}

export function arnOf(service: string, resource: string): string {
  return `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;
}

export const PSEUDO_PARAMETERS: Readonly<Record<string, string>> = {
  'AWS::AccountId': ACCOUNT,
  'AWS::Region': REGION,
  'AWS::Partition': 'aws',
  'AWS::URLSuffix': 'amazonaws.com',
  'AWS::StackName': STACK_NAME,
  'AWS::StackId': arnOf('cloudformation', `stack/${STACK_NAME}/00000000-0000-0000-0000-000000000000`),
};

type Identify = (name: string, endpoints: Endpoints) => Identity;

const byName =
  (service: string, prefix: string): Identify =>
  (name) => ({ ref: name, arn: arnOf(service, prefix + name), attributes: { Name: name } });

const byArn =
  (service: string, prefix: string): Identify =>
  (name) => {
    const arn = arnOf(service, prefix + name);
    return { ref: arn, arn, attributes: { Id: arn, Name: name, TopicArn: arn, TopicName: name } };
  };

const RUN: Record<ResourceType, Identify> = {
  'AWS::DynamoDB::Table': byName('dynamodb', 'table/'),
  'AWS::SQS::Queue': (name, { awsEndpoint }) => {
    const url = `${awsEndpoint}/${ACCOUNT}/${name}`;
    return { ref: url, arn: arnOf('sqs', name), attributes: { QueueName: name, QueueUrl: url } };
  },
  'AWS::SNS::Topic': byArn('sns', ''),
  'AWS::SNS::Subscription': byArn('sns', ''),
  'AWS::S3::Bucket': (name) => ({ ref: name, arn: `arn:aws:s3:::${name}` }),
  'AWS::SecretsManager::Secret': byArn('secretsmanager', 'secret:'),
  'AWS::Lambda::Function': byName('lambda', 'function:'),
  'AWS::Lambda::EventSourceMapping': byName('lambda', 'event-source-mapping:'),
  'AWS::ApiGatewayV2::Api': (name, { apiUrl }) => ({
    ref: name,
    arn: arnOf('execute-api', name),
    attributes: { ApiId: name, ApiEndpoint: apiUrl },
  }),
  'AWS::ApiGatewayV2::Route': byName('apigateway', 'routes/'),
  'AWS::ApiGatewayV2::Integration': byName('apigateway', 'integrations/'),
  'AWS::Events::EventBus': byName('events', 'event-bus/'),
  'AWS::Events::Rule': byName('events', 'rule/'),
  'AWS::Scheduler::ScheduleGroup': byName('scheduler', 'schedule-group/'),
  'AWS::StepFunctions::StateMachine': byArn('states', 'stateMachine:'),
  'Custom::HookwheelTask': byName('cloudformation', 'custom/'),
  'Custom::HookwheelSource': byName('cloudformation', 'custom/'),
  'Custom::HookwheelDestination': byName('cloudformation', 'custom/'),
};

/** Permissions, encryption, monitoring and throttling: others may refer to these, but nothing runs. */
const INERT =
  /^AWS::(IAM|KMS|Logs|CloudWatch|CDK)::|^AWS::(Lambda::(Permission|EventInvokeConfig|Version|Alias|LayerVersion)|SQS::QueuePolicy|SNS::TopicPolicy|S3::BucketPolicy|SecretsManager::ResourcePolicy|Events::EventBusPolicy|ApiGatewayV2::Stage)$/;

export function isRun(type: string): type is ResourceType {
  return Object.hasOwn(RUN, type);
}

export function isInert(type: string): boolean {
  return INERT.test(type);
}

export function identify(type: string, name: string, endpoints: Endpoints): Identity {
  if (isRun(type)) return RUN[type](name, endpoints);
  if (type === 'AWS::IAM::Role') return { ref: name, arn: `arn:aws:iam::${ACCOUNT}:role/${name}` };
  const [, service = ''] = type.toLowerCase().split('::');
  return { ref: name, arn: arnOf(service, name) };
}
