/** What kind of AWS resource a destination is, and the one grant that sending to it takes. */
import { Token } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { DestinationSettings, DestinationType } from '../../model/deployment/declared.ts';
import { KEY_USE } from '../encryption.ts';
import { badProp } from '../settings.ts';
import type { DestinationOptions, DestinationTarget } from './types.ts';

const ACTIONS: Record<DestinationType, string> = {
  queue: 'sqs:SendMessage',
  topic: 'sns:Publish',
  bus: 'events:PutEvents',
  function: 'lambda:InvokeFunction',
  'state-machine': 'states:StartExecution',
};

function describe(target: DestinationTarget): DestinationSettings & { key?: IKey | undefined } {
  if (typeof target === 'object' && target !== null) {
    if ('queueArn' in target)
      return {
        type: 'queue',
        arn: target.queueArn,
        queueUrl: target.queueUrl,
        key: target.encryptionMasterKey,
      };
    if ('topicArn' in target) return { type: 'topic', arn: target.topicArn, key: target.masterKey };
    if ('eventBusArn' in target) return { type: 'bus', arn: target.eventBusArn };
    if ('functionArn' in target) return { type: 'function', arn: target.functionArn };
    if ('stateMachineArn' in target) return { type: 'state-machine', arn: target.stateMachineArn };
  }
  throw badProp(
    'a destination',
    target,
    'must be a queue, a topic, an event bus, a function or a state machine',
  );
}

function checkBusOptions(type: DestinationType, { source, detailType }: DestinationOptions): void {
  for (const [name, value, longest] of [
    ['source', source, 256],
    ['detailType', detailType, 128],
  ] as const) {
    if (value === undefined) continue;
    if (type !== 'bus') throw badProp(name, value, 'is only for an event bus');
    if (Token.isUnresolved(value)) continue;
    if (typeof value !== 'string' || !value || value.length > longest)
      throw badProp(name, value, `must be 1 to ${longest} characters`);
    if (name === 'source' && value.startsWith('aws.'))
      throw badProp(name, value, "only AWS's own services may start one with aws.");
  }
}

export function grantDestination(
  sender: IFunction,
  target: DestinationTarget,
  options: DestinationOptions,
): DestinationSettings {
  const { key, ...settings } = describe(target);
  checkBusOptions(settings.type, options);
  sender.addToRolePolicy(
    new PolicyStatement({ actions: [ACTIONS[settings.type]], resources: [settings.arn] }),
  );
  const { encryptionKey = key, source, detailType } = options;
  encryptionKey?.grant(sender, ...KEY_USE);
  return { ...settings, source, detailType };
}
