import { Duration } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import { EventSourceMapping, type IFunction } from 'aws-cdk-lib/aws-lambda';
import { Queue, QueueEncryption, type QueueProps } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { type FunctionName, TIMEOUT_SECONDS } from '../model/deployment/functions.ts';
import { acknowledge } from './acknowledge.ts';
import type { Settings } from './settings.ts';

/** Generous, because a throttled invocation uses up a receive too. */
const MAX_RECEIVES = 20;
/** AWS's advice: it leaves Lambda time to retry a throttled batch before the messages come back. */
const VISIBILITY_FACTOR = 6;
/** On the short path a crash is mended only when its message comes back, so that must be soon. */
export const DIRECT_VISIBILITY_FACTOR = 1.5;

function createQueue(scope: Construct, id: string, key: IKey | undefined, props: QueueProps = {}): Queue {
  return new Queue(scope, id, {
    retentionPeriod: Duration.days(14),
    enforceSSL: true,
    encryption: key ? QueueEncryption.KMS : QueueEncryption.SQS_MANAGED,
    encryptionMasterKey: key,
    ...props,
  });
}

export function createDeadLetterQueue(scope: Construct, id: string, key: IKey | undefined): Queue {
  const queue = createQueue(scope, id, key);
  acknowledge(queue, 'SQS3', 'This is itself a dead-letter queue, with an alarm.');
  return queue;
}

/** A queue that one function consumes, with its dead-letter queue. */
export class WorkQueue extends Construct {
  readonly queue: Queue;
  readonly deadLetters: Queue;
  private readonly batchSize: number;

  constructor(
    scope: Construct,
    id: string,
    consumer: FunctionName,
    settings: Settings,
    visibilityFactor = VISIBILITY_FACTOR,
  ) {
    super(scope, id);
    this.batchSize = settings.batchSize;
    this.deadLetters = createDeadLetterQueue(this, 'DeadLetters', settings.encryptionKey);
    this.queue = createQueue(this, 'Queue', settings.encryptionKey, {
      visibilityTimeout: Duration.seconds(visibilityFactor * TIMEOUT_SECONDS[consumer]),
      deadLetterQueue: { queue: this.deadLetters, maxReceiveCount: MAX_RECEIVES },
    });
  }

  feed(consumer: IFunction, maxConcurrency: number): EventSourceMapping {
    consumer.addToRolePolicy(
      new PolicyStatement({
        actions: [
          'sqs:ReceiveMessage',
          'sqs:DeleteMessage',
          'sqs:ChangeMessageVisibility',
          'sqs:GetQueueAttributes',
        ],
        resources: [this.queue.queueArn],
      }),
    );
    // No batch window: any window can hold a message on a quiet queue for 20 s.
    return new EventSourceMapping(this, 'Consumer', {
      target: consumer,
      eventSourceArn: this.queue.queueArn,
      batchSize: this.batchSize,
      maxConcurrency,
      reportBatchItemFailures: true,
    });
  }
}
