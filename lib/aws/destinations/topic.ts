import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import { messageOf, orUnfit } from './message.ts';
import type { Connect } from './parcel.ts';

export const connect: Connect = (settings) => {
  const client = new SNSClient(settings);
  return async (to, parcel, abortSignal) => {
    const { fields, headersLeftOut } = messageOf(to, parcel);
    const command = new PublishCommand({ TopicArn: to.arn, Message: parcel.text, ...fields });
    const { MessageId: messageId } = await client.send(command, { abortSignal }).catch(orUnfit);
    return { messageId, headersLeftOut };
  };
};
