import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import type { ClientSettings } from './client-settings.ts';

export interface Topics {
  publish(topicArn: string, message: string, attributes: Record<string, string>): Promise<void>;
}

export function connect(settings: ClientSettings): Topics {
  const client = new SNSClient(settings);
  return {
    async publish(TopicArn, Message, attributes) {
      const MessageAttributes = Object.fromEntries(
        Object.entries(attributes).map(([name, StringValue]) => [name, { DataType: 'String', StringValue }]),
      );
      await client.send(new PublishCommand({ TopicArn, Message, MessageAttributes }));
    },
  };
}
