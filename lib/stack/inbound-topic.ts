import { Stack } from 'aws-cdk-lib';
import { AnyPrincipal, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import { Topic } from 'aws-cdk-lib/aws-sns';
import type { Construct } from 'constructs';
import { admitToKey, PUBLISHERS } from './encryption.ts';

/** The ready app's topic, to which AWS's services can publish on behalf of this account. */
export function createInboundTopic(scope: Construct, id: string, encryptionKey: IKey | undefined): Topic {
  const topic = new Topic(scope, id, { masterKey: encryptionKey, enforceSSL: true });
  // The policy that `enforceSSL` makes replaces SNS's default one, which had such a statement.
  topic.addToResourcePolicy(
    new PolicyStatement({
      sid: 'AllowThisAccountsServices',
      // Only a service's request has a source account, so this admits nobody else.
      principals: [new AnyPrincipal()],
      actions: ['sns:Publish'],
      resources: [topic.topicArn],
      conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(scope).account } },
    }),
  );
  if (encryptionKey) for (const service of PUBLISHERS) admitToKey(topic, encryptionKey, service);
  return topic;
}
