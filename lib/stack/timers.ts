import { Duration, Stack } from 'aws-cdk-lib';
import { Rule, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { CfnScheduleGroup } from 'aws-cdk-lib/aws-scheduler';
import type { IQueue, Queue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { admitToKey, KEY_USE } from './encryption.ts';
import { createDeadLetterQueue } from './queues.ts';

interface TimersProps {
  readonly groupName: string;
  readonly targets: readonly IQueue[];
  readonly encryptionKey: IKey | undefined;
}

/** The group and role of the one-time schedules that the functions create, and the sweeper's tick. */
export class Timers extends Construct {
  readonly groupName: string;
  /** Matches every schedule of the group. */
  readonly schedulesArn: string;
  readonly role: Role;
  readonly deadLetters: Queue;

  constructor(scope: Construct, id: string, { groupName, targets, encryptionKey }: TimersProps) {
    super(scope, id);
    const stack = Stack.of(this);
    const group = new CfnScheduleGroup(this, 'Group', { name: groupName });
    this.groupName = group.ref;
    this.schedulesArn = stack.formatArn({
      service: 'scheduler',
      resource: 'schedule',
      resourceName: `${groupName}/*`,
    });
    this.deadLetters = createDeadLetterQueue(this, 'DeadLetters', encryptionKey);

    this.role = new Role(this, 'Role', {
      assumedBy: new ServicePrincipal('scheduler.amazonaws.com', {
        // Scheduler presents the group's ARN, never a schedule's.
        conditions: { StringEquals: { 'aws:SourceAccount': stack.account, 'aws:SourceArn': group.attrArn } },
      }),
    });
    this.role.addToPolicy(
      new PolicyStatement({
        actions: ['sqs:SendMessage'],
        resources: [...targets, this.deadLetters].map((queue) => queue.queueArn),
      }),
    );
    if (encryptionKey) {
      encryptionKey.grant(this.role, ...KEY_USE);
      // Scheduler's guide asks for the role where a target is encrypted, and for the service where its DLQ is.
      admitToKey(this, encryptionKey, 'scheduler');
    }
  }

  /** A rule and not a schedule, so that whatever loses the schedules spares the sweeper that replaces them. */
  runEveryMinute(sweeper: IFunction): void {
    // The next tick is the retry.
    const once = { retryAttempts: 0, maxEventAge: Duration.minutes(1) };
    sweeper.configureAsyncInvoke(once);
    new Rule(this, 'Sweep', {
      schedule: Schedule.rate(Duration.minutes(1)),
      targets: [new LambdaFunction(sweeper, { ...once, deadLetterQueue: this.deadLetters })],
    });
  }
}
