/**
 * What AWS's own services need in the policy of the deployer's key. The conditions name accounts and
 * never resources: a resource depends on its key, so a key that named it would make a cycle.
 */
import { Annotations, ArnFormat, Stack } from 'aws-cdk-lib';
import { type Conditions, PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { Construct } from 'constructs';

/** Enough for a role to read and write DynamoDB, S3, SQS and SNS under a key. */
export const KEY_USE = ['kms:Decrypt', 'kms:GenerateDataKey'];
const LOGS_KEY_USE = [
  'kms:Encrypt',
  'kms:Decrypt',
  'kms:ReEncrypt*',
  'kms:GenerateDataKey*',
  'kms:DescribeKey',
];
const SERVICE_KEY_USE = ['kms:Decrypt', 'kms:GenerateDataKey*'];

function admit(
  scope: Construct,
  key: IKey,
  service: string,
  actions: string[],
  conditions: Conditions,
): void {
  const principals = [new ServicePrincipal(`${service}.amazonaws.com`)];
  const statement = new PolicyStatement({ principals, actions, resources: ['*'], conditions });
  if (key.addToResourcePolicy(statement).statementAdded) return;
  const [name] = service.split('.');
  Annotations.of(scope).addWarningV2(
    `hookwheel:importedKey:${name}`,
    `The key is imported, so its policy must already allow the ${name} service ${actions.join(', ')}.`,
  );
}

/** The services that can publish to an encrypted inbound topic. */
export const PUBLISHERS = ['s3', 'ses', 'cloudwatch'] as const;
type Publisher = (typeof PUBLISHERS)[number];

export function admitToKey(scope: Construct, key: IKey, service: 'events' | 'scheduler' | Publisher): void {
  admit(scope, key, service, SERVICE_KEY_USE, {
    StringEquals: { 'aws:SourceAccount': Stack.of(scope).account },
  });
}

export function admitTopicsToKey(scope: Construct, key: IKey, account: string): void {
  const topics = Stack.of(scope).formatArn({ service: 'sns', region: '*', account, resource: '*' });
  admit(scope, key, 'sns', SERVICE_KEY_USE, { ArnLike: { 'aws:SourceArn': topics } });
}

export function admitLogsToKey(scope: Construct, key: IKey): void {
  const stack = Stack.of(scope);
  const logGroups = stack.formatArn({
    service: 'logs',
    resource: 'log-group',
    resourceName: '*',
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
  admit(scope, key, `logs.${stack.region}`, LOGS_KEY_USE, {
    ArnLike: { 'kms:EncryptionContext:aws:logs:arn': logGroups },
  });
}
