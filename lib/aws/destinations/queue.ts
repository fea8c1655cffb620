import { SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { messageOf, orUnfit } from './message.ts';
import type { Connect } from './parcel.ts';

export const connect: Connect = (settings) => {
  const client = new SQSClient({ ...settings, useQueueUrlAsEndpoint: false });
  return async (to, parcel, abortSignal) => {
    const { fields, headersLeftOut } = messageOf(to, parcel);
    const command = new SendMessageCommand({ QueueUrl: to.queueUrl, MessageBody: parcel.text, ...fields });
    const { MessageId: messageId } = await client.send(command, { abortSignal }).catch(orUnfit);
    return { messageId, headersLeftOut };
  };
};
