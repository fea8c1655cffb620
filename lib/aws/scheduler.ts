import {
  ConflictException,
  CreateScheduleCommand,
  DeleteScheduleCommand,
  ResourceNotFoundException,
  SchedulerClient,
} from '@aws-sdk/client-scheduler';
import type { ClientSettings } from './client-settings.ts';
import type { Config } from './config.ts';

export interface Scheduler {
  create(
    config: Config,
    schedule: { name: string; at: number; queueArn: string; body: string },
  ): Promise<void>;
  delete(config: Config, name: string): Promise<void>;
}

export function connect(settings: ClientSettings): Scheduler {
  const client = new SchedulerClient(settings);
  return {
    async create(config, { name, at, queueArn, body }) {
      const command = new CreateScheduleCommand({
        Name: name,
        GroupName: config.get('SCHEDULE_GROUP'),
        ScheduleExpression: `at(${new Date(at).toISOString().slice(0, 19)})`,
        ScheduleExpressionTimezone: 'UTC',
        FlexibleTimeWindow: { Mode: 'OFF' },
        ActionAfterCompletion: 'DELETE',
        Target: {
          Arn: queueArn,
          RoleArn: config.get('SCHEDULER_ROLE_ARN'),
          Input: body,
          DeadLetterConfig: { Arn: config.get('SCHEDULER_DLQ_ARN') },
          RetryPolicy: { MaximumRetryAttempts: 185, MaximumEventAgeInSeconds: 86_400 },
        },
      });
      // The name is a digest of the message, so a schedule that already has it is this one.
      await client.send(command).catch((error: unknown) => {
        if (!(error instanceof ConflictException)) throw error;
      });
    },
    async delete(config, name) {
      const command = new DeleteScheduleCommand({ Name: name, GroupName: config.get('SCHEDULE_GROUP') });
      // A conflict is a schedule that is deleting itself.
      await client.send(command).catch((error: unknown) => {
        if (!(error instanceof ResourceNotFoundException || error instanceof ConflictException)) throw error;
      });
    },
  };
}
