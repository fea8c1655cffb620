/** The parts of CloudFormation's resources that the host reads. */
import type { DeclaredProperties } from '../../model/deployment/declared.ts';

export type Json = string | number | boolean | null | readonly Json[] | JsonObject;
export interface JsonObject {
  readonly [key: string]: Json;
}

export function isJsonObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export interface Target {
  readonly Arn: string;
  readonly Input?: string;
  readonly InputPath?: string;
  readonly InputTransformer?: JsonObject;
  readonly RoleArn?: string;
  readonly DeadLetterConfig?: { readonly Arn?: string };
  readonly RetryPolicy?: {
    readonly MaximumRetryAttempts?: number;
    readonly MaximumEventAgeInSeconds?: number;
  };
  readonly SqsParameters?: { readonly MessageGroupId?: string };
}

export interface Index {
  readonly IndexName: string;
  readonly KeySchema: Json;
  readonly Projection: Json;
}

export interface PropertiesByType {
  'AWS::DynamoDB::Table': {
    readonly KeySchema: readonly { readonly AttributeName: string }[];
    readonly AttributeDefinitions: Json;
    readonly GlobalSecondaryIndexes?: readonly Index[];
    readonly LocalSecondaryIndexes?: readonly Index[];
    readonly TimeToLiveSpecification?: { readonly AttributeName: string; readonly Enabled: boolean };
  };
  'AWS::SQS::Queue': {
    readonly VisibilityTimeout?: number;
    readonly DelaySeconds?: number;
    readonly MaximumMessageSize?: number;
    readonly MessageRetentionPeriod?: number;
    readonly RedrivePolicy?: JsonObject;
    readonly FifoQueue?: boolean;
    readonly ContentBasedDeduplication?: boolean;
  };
  'AWS::SNS::Topic': { readonly FifoTopic?: boolean };
  'AWS::SNS::Subscription': {
    readonly TopicArn: string;
    readonly Protocol: string;
    readonly Endpoint: string;
    readonly RawMessageDelivery?: boolean;
    readonly FilterPolicy?: JsonObject;
    readonly FilterPolicyScope?: string;
    readonly RedrivePolicy?: JsonObject;
  };
  'AWS::S3::Bucket': {
    readonly LifecycleConfiguration?: {
      readonly Rules: readonly {
        readonly Status: string;
        readonly Prefix?: string;
        readonly ExpirationInDays?: number;
      }[];
    };
  };
  'AWS::SecretsManager::Secret': {
    readonly GenerateSecretString?: {
      readonly PasswordLength?: number;
      readonly GenerateStringKey?: string;
      readonly SecretStringTemplate?: string;
    };
    readonly SecretString?: string;
  };
  'AWS::Lambda::Function': {
    readonly Description?: string;
    readonly Runtime?: string;
    readonly Code?: { readonly ZipFile?: string };
    readonly Layers?: readonly string[];
    readonly Handler: string;
    readonly Timeout?: number;
    readonly MemorySize?: number;
    readonly Environment?: { readonly Variables?: Readonly<Record<string, string>> };
  };
  'AWS::Lambda::EventSourceMapping': {
    readonly EventSourceArn: string;
    readonly FunctionName: string;
    readonly Enabled?: boolean;
    readonly BatchSize?: number;
    readonly MaximumBatchingWindowInSeconds?: number;
    readonly FunctionResponseTypes?: readonly string[];
    readonly ScalingConfig?: { readonly MaximumConcurrency?: number };
    readonly FilterCriteria?: JsonObject;
  };
  'AWS::ApiGatewayV2::Api': object;
  'AWS::ApiGatewayV2::Route': {
    readonly RouteKey: string;
    readonly Target: string;
    readonly AuthorizationType?: string;
  };
  'AWS::ApiGatewayV2::Integration': {
    readonly IntegrationType: string;
    readonly IntegrationUri: string;
    readonly PayloadFormatVersion: string;
    readonly TimeoutInMillis?: number;
  };
  'AWS::Events::EventBus': object;
  'AWS::Events::Rule': {
    readonly State?: string;
    readonly EventBusName?: string;
    readonly EventPattern?: JsonObject;
    readonly ScheduleExpression?: string;
    readonly Targets?: readonly Target[];
  };
  'AWS::Scheduler::ScheduleGroup': object;
  'AWS::StepFunctions::StateMachine': object;
  'Custom::HookwheelTask': DeclaredProperties;
  'Custom::HookwheelSource': DeclaredProperties;
  'Custom::HookwheelDestination': DeclaredProperties;
}

export type ResourceType = keyof PropertiesByType;

export interface Resource<T extends ResourceType = ResourceType> {
  readonly logicalId: string;
  /** The same at every start. */
  readonly name: string;
  readonly arn: string;
  /** What `Ref` gives. */
  readonly ref: string;
  readonly metadata: JsonObject;
  readonly properties: PropertiesByType[T];
}

export interface RawResource {
  readonly Type: string;
  readonly Condition?: string;
  readonly Properties?: JsonObject;
  readonly Metadata?: JsonObject;
  /** The host does not run it, and references to it get made-up values. */
  readonly LeftOut?: true;
}

export interface RawTemplate {
  readonly Resources: Readonly<Record<string, RawResource>>;
  readonly Outputs?: Readonly<Record<string, { readonly Value: Json }>>;
}

export interface Assembly {
  /** Asset paths are relative to this. */
  readonly directory: string;
  readonly template: RawTemplate;
  /** For the user: what of an app is left out, or differs from AWS. */
  readonly notes?: readonly string[];
}
