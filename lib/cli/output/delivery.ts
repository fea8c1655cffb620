import type { Attempt, Delivery } from '../../client/index.ts';
import { fields, indented } from './layout.ts';

function outcomeOf({ responseStatus, error }: Attempt): string {
  const status = String(responseStatus ?? '');
  return error?.includes(status) ? error : [status, error].filter(Boolean).join(' ');
}

/** What happened last, or why nothing did. */
export function latestOutcome({ attempts, reason }: Delivery): string {
  const last = attempts.at(-1);
  return [...new Set([last && outcomeOf(last), reason])].filter(Boolean).join('; ');
}

export function attemptLines({ attempts }: Delivery): string[] {
  return attempts.flatMap((attempt) => {
    const { number, startedAt, durationMs, responseBody } = attempt;
    const took = durationMs === null ? '' : `, ${durationMs} ms`;
    return [
      `Attempt ${number} at ${startedAt}${took}: ${outcomeOf(attempt) || 'acknowledged'}`,
      ...indented(fields({ responseBody })),
    ];
  });
}

/** Undefined for anything but a batch. */
export function batchOf({ eventCount }: Pick<Delivery, 'eventCount'>): string | undefined {
  return eventCount === undefined ? undefined : `batch of ${eventCount}`;
}

export function laneOf({ taskId, forkId }: Pick<Delivery, 'taskId' | 'forkId'>): string {
  return forkId === null ? taskId : `${taskId}[${forkId}]`;
}
