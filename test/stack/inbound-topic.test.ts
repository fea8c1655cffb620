import { runSimulation } from '@cloud-copilot/iam-simulate';
import { Stack } from 'aws-cdk-lib';
import { Key } from 'aws-cdk-lib/aws-kms';
import { beforeAll, describe, expect, test } from 'vitest';
import { createInboundTopic } from '../../lib/stack/inbound-topic.ts';
import { newApp, Synthesized } from './synth.ts';

const [OURS, THEIRS] = ['111122223333', '444455556666'];
const TOPIC = `arn:aws:sns:us-east-1:${OURS}:inbound`;
const KEY = `arn:aws:kms:us-east-1:${OURS}:key/1234`;

let template: Synthesized;

beforeAll(() => {
  const stack = new Stack(newApp(), 'Shop', { env: { account: OURS, region: 'us-east-1' } });
  createInboundTopic(stack, 'Inbound', new Key(stack, 'Key'));
  template = Synthesized.of(stack);
});

/** Whether an IAM evaluator allows the publishing, and each of the two uses of the key that it leads to. */
function verdicts(principal: string, context: Record<string, string>): Promise<boolean[]> {
  const topicPolicy = template.get('InboundPolicy').Properties.PolicyDocument;
  const keyPolicy = template.get('Key').Properties.KeyPolicy;
  const allows = async (action: string, resource: string, policy: unknown): Promise<boolean> => {
    const resolved = JSON.stringify(policy)
      .replaceAll('<Inbound>', TOPIC)
      .replaceAll('<AWS::Partition>', 'aws');
    const outcome = await runSimulation(
      {
        request: {
          principal,
          action,
          resource: { resource, accountId: OURS },
          contextVariables: { 'aws:SecureTransport': 'true', ...context },
        },
        identityPolicies: [],
        resourcePolicy: JSON.parse(resolved),
        serviceControlPolicies: [],
        resourceControlPolicies: [],
      },
      {},
    );
    if (outcome.resultType !== 'single') throw new Error(JSON.stringify(outcome));
    return outcome.overallResult === 'Allowed';
  };
  return Promise.all([
    allows('sns:Publish', TOPIC, topicPolicy),
    allows('kms:GenerateDataKey', KEY, keyPolicy),
    allows('kms:Decrypt', KEY, keyPolicy),
  ]);
}

describe('the inbound topic, under a key', () => {
  test.each(['s3', 'ses', 'cloudwatch'])('admits %s for this account, and for no other', async (service) => {
    const principal = `${service}.amazonaws.com`;

    expect(await verdicts(principal, { 'aws:SourceAccount': OURS })).toEqual([true, true, true]);
    expect(await verdicts(principal, { 'aws:SourceAccount': THEIRS })).toEqual([false, false, false]);
  });

  test('admits no role that has not been granted it', async () => {
    expect(await verdicts(`arn:aws:iam::${OURS}:role/idle`, {})).toEqual([false, false, false]);
  });

  test('still wants TLS', async () => {
    const [publishes] = await verdicts('s3.amazonaws.com', {
      'aws:SourceAccount': OURS,
      'aws:SecureTransport': 'false',
    });

    expect(publishes).toBe(false);
  });
});
