import type { Context } from '../engine/invocation/context.ts';
import type { Lane } from '../engine/lanes/lane.ts';
import type { Warning } from '../model/warnings/warning.ts';

/** The write stands when its timer's schedule is refused, so the caller would not otherwise hear of it. */
export function timerWarnings({ meter }: Context, { state }: Lane): Warning[] {
  if (state.dueAt === undefined || !meter.has('SchedulesRefused')) return [];
  const message =
    'may fire up to two minutes late, because EventBridge Scheduler refused a schedule. ' +
    'See SchedulesRefused in docs/operations.md';
  return [{ path: 'scheduledDate', message }];
}
