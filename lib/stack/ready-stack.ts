import { Names, Stack, type StackProps } from 'aws-cdk-lib';
import { EventBus, Match } from 'aws-cdk-lib/aws-events';
import { Topic } from 'aws-cdk-lib/aws-sns';
import type { Construct } from 'constructs';
import { Hookwheel } from './hookwheel.ts';
import { createInboundTopic } from './inbound-topic.ts';
import { addOutputs } from './outputs.ts';
import type { HookwheelProps } from './props.ts';

export interface ReadyStackProps extends StackProps, HookwheelProps {
  /**
   * The namespace that the inbound topic and the event bus feed.
   * @default 'default'
   */
  readonly namespace?: string;

  /**
   * `alarmTopic` by its ARN, for a command line.
   * @default - `alarmTopic`
   */
  readonly alarmTopicArn?: string;
}

/** One Hookwheel with an inbound topic and an event bus: what `cdk deploy` and `npm start` run. */
export class ReadyStack extends Stack {
  constructor(scope: Construct, id: string, props: ReadyStackProps = {}) {
    super(scope, id, { description: 'Hookwheel, a webhook scheduler', ...props });
    const { namespace = 'default', alarmTopicArn } = props;

    const alarmTopic = alarmTopicArn
      ? Topic.fromTopicArn(this, 'AlarmTopic', alarmTopicArn)
      : props.alarmTopic;
    const hooks = new Hookwheel(this, 'Hooks', { ...props, alarmTopic, outputs: false });

    const topic = createInboundTopic(this, 'Inbound', props.encryptionKey);
    // Without a name of its own, a message that lacks the attribute would be dead-lettered.
    hooks.addSnsSource(topic, { namespace, eventPattern: 'sns.message' });

    // A bus must have a name. This one follows the stack's, so that two stacks do not share it.
    const eventBusName = `${Names.uniqueResourceName(this, { maxLength: 200 })}-inbound`;
    const eventBus = new EventBus(this, 'Bus', { eventBusName });
    hooks.addEventBridgeSource('Bus', { namespace, eventBus, pattern: { source: Match.prefix('') } });

    addOutputs(this, hooks, {
      InboundTopicArn: topic.topicArn,
      EventBusName: eventBus.eventBusName,
      NotificationsTopicArn: hooks.notifications.topicArn,
      DashboardUrl: hooks.dashboardUrl,
    });
  }
}
