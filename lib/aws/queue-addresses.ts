/**
 * All of the stack's queues are in one account and region, so their URLs and their ARNs differ in the name alone. That
 * spares variables, whose 4 KB are shared with the deployer's.
 */
import type { QueueName } from '../model/stored/layout.ts';
import type { Config } from './config.ts';

const URLS = {
  events: 'EVENTS_QUEUE_URL',
  deliveries: 'DELIVERIES_QUEUE_URL',
  direct: 'DIRECT_QUEUE_URL',
} as const;

export function queueUrl(config: Config, queue: QueueName): string {
  return config.get(URLS[queue]);
}

export function queueArn(config: Config, queue: QueueName): string {
  const url = queueUrl(config, queue);
  return config.get('SCHEDULER_DLQ_ARN').replace(/[^:]+$/, url.slice(url.lastIndexOf('/') + 1));
}

export function urlOfArn(config: Config, arn: string): string {
  return new URL(arn.slice(arn.lastIndexOf(':') + 1), queueUrl(config, 'events')).href;
}
