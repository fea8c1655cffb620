import { globSync } from 'node:fs';
import { join } from 'node:path';
import { DeleteMessageCommand, type Message, ReceiveMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { flatten } from '../../lib/local/app/flatten.ts';
import { chooseHookwheel } from '../../lib/local/app/stacks.ts';
import { Deployed } from '../permissions/deployed.ts';
import { awsSettings, eventually, expect, type OwnStack } from '../support/index.ts';

/** Takes this many messages from the app's queue at this construct path, with the AWS SDK. */
export async function messagesIn(stack: OwnStack, path: string, count = 1): Promise<Message[]> {
  const sqs = new SQSClient(awsSettings(stack));
  const QueueUrl = stack.outputs[path];
  const messages: Message[] = [];
  await eventually(async () => {
    const all = { MessageAttributeNames: ['All'], MessageSystemAttributeNames: ['All' as const] };
    const { Messages = [] } = await sqs.send(
      new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10, ...all }),
    );
    for (const message of Messages) {
      messages.push(message);
      await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle: message.ReceiptHandle }));
    }
    expect(messages).toHaveLength(count);
  });
  return messages;
}

export function attributesOf({ MessageAttributes = {} }: Message): Record<string, string> {
  return Object.fromEntries(
    Object.entries(MessageAttributes).map(([name, { StringValue }]) => [name, StringValue!]),
  );
}

/** The roles and policies of the app that the stack runs, as they were synthesized. */
export function deployedOf({ data }: OwnStack): Deployed {
  const [assembly] = globSync(join(data, 'app', 'assembly-*'));
  const { Resources } = flatten(chooseHookwheel(assembly!, undefined).stacks);
  return new Deployed({
    Resources: Object.fromEntries(
      Object.entries(Resources).map(([id, each]) => [id, { ...each, LeftOut: true }]),
    ),
  });
}
