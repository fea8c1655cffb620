import { randomUUID } from 'node:crypto';
import { parseDuration } from '../../model/time/duration.ts';
import { eventText } from '../aws/event-bus.ts';
import { unsupported } from '../errors.ts';
import type { Resource } from '../template/resources.ts';
import { findFunction, type LocalFunction } from './function.ts';
import type { Outcome } from './messages.ts';

export interface Rate {
  readonly everyMs: number;
  readonly run: () => Promise<Outcome>;
}

/** The functions that the template's rules invoke on a schedule. */
export function ratesOf(
  rules: readonly Resource<'AWS::Events::Rule'>[],
  functions: readonly LocalFunction[],
): Rate[] {
  return rules.flatMap(({ logicalId, arn, properties: { State, ScheduleExpression, Targets = [] } }) => {
    if (State === 'DISABLED' || ScheduleExpression === undefined) return [];
    const [, period] = /^rate\((.+)\)$/.exec(ScheduleExpression) ?? [];
    if (!period) throw unsupported(logicalId, `the schedule ${ScheduleExpression}`);
    const entry = { Source: 'aws.events', DetailType: 'Scheduled Event', Resources: [arn] };
    return Targets.map(({ Arn, Input }) => {
      const target = findFunction(functions, Arn, logicalId);
      return {
        everyMs: parseDuration(period),
        run: () => target.invoke(Input ?? eventText(randomUUID(), entry), 'schedule'),
      };
    });
  });
}
