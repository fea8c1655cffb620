import { DAY } from '../../model/time/duration.ts';
import { unsupported } from '../errors.ts';
import { REGION } from '../template/identity.ts';
import type { Template } from '../template/resolve.ts';
import type { Json, Resource } from '../template/resources.ts';
import type { Fauxqs } from './fauxqs.ts';

/** Makes fauxqs's queues, topics and buckets agree with the template, keeping what they hold. */
export function ensureMessaging({ sqsStore, snsStore, s3Store }: Fauxqs, template: Template): void {
  for (const { name, ref, arn, properties } of template.all('AWS::SQS::Queue')) {
    const {
      VisibilityTimeout = 30,
      DelaySeconds = 0,
      MaximumMessageSize = 1024 * 1024,
      MessageRetentionPeriod = (4 * DAY) / 1000,
      RedrivePolicy = '',
      FifoQueue,
      ContentBasedDeduplication = false,
    } = properties;
    const queue = sqsStore.getQueueByArn(arn) ?? sqsStore.createQueue(name, ref, arn);
    queue.setAttributes(
      asAttributes({
        VisibilityTimeout,
        DelaySeconds,
        MaximumMessageSize,
        MessageRetentionPeriod,
        RedrivePolicy,
        ...(FifoQueue && { FifoQueue, ContentBasedDeduplication }),
      }),
    );
  }
  for (const { name, properties } of template.all('AWS::SNS::Topic'))
    snsStore.createTopic(name, properties.FifoTopic ? { FifoTopic: 'true' } : {}, undefined, REGION);
  for (const { logicalId, properties } of template.all('AWS::SNS::Subscription')) {
    const { TopicArn, Protocol, Endpoint, ...attributes } = properties;
    if (Protocol !== 'sqs') throw unsupported(logicalId, `the protocol ${Protocol}`);
    for (const old of snsStore.subscriptions.values()) {
      if (old.topicArn === TopicArn && old.endpoint === Endpoint) snsStore.unsubscribe(old.arn);
    }
    snsStore.subscribe(TopicArn, Protocol, Endpoint, asAttributes(attributes));
  }
  for (const { name } of template.all('AWS::S3::Bucket')) s3Store.createBucket(name);
}

function asAttributes(values: Record<string, Json>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [
      name,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]),
  );
}

/** Applies the bucket's lifecycle rules, which fauxqs only stores. */
export function expireObjects({ s3Store }: Fauxqs, { name, properties }: Resource<'AWS::S3::Bucket'>): void {
  for (const { Status, Prefix, ExpirationInDays } of properties.LifecycleConfiguration?.Rules ?? []) {
    if (Status !== 'Enabled' || ExpirationInDays === undefined) continue;
    const { objects } = s3Store.listObjects(name, { prefix: Prefix, maxKeys: Infinity });
    for (const { key, lastModified } of objects) {
      if (lastModified.getTime() + ExpirationInDays * DAY <= Date.now()) s3Store.deleteObject(name, key);
    }
  }
}
