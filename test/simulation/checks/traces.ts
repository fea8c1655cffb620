/** Promise 13: once all is quiet, traces and statistics agree with what was sent and what is listed. */
import { DELIVERY_STATUSES } from '../../../lib/model/contract/status.ts';
import type { Lane, Listed } from './history.ts';
import type { Pass } from './passes.ts';
import { mayBeVoid, mayReach, mustReach } from './reach.ts';
import { statesDuring, stoppedDuring } from './states.ts';

function hasCause(lane: Lane, pass: Pass, { outcome, replacedBy }: any): boolean {
  const definitions = statesDuring(lane, 0, Infinity).map(({ definition }) => definition);
  // An event is judged by its task before its fork is made, so a stop of the task counts at any time.
  const wasStopped = stoppedDuring(lane, 0) || mayBeVoid(lane, pass);
  switch (outcome) {
    case 'FILTERED':
      return !pass.wanted && definitions.some(({ conditionFilter }) => conditionFilter);
    case 'EMPTY':
      return pass.empty;
    case 'DEBOUNCED':
      return lane.passes.some((other) => other !== pass && other.id === replacedBy && mayReach(lane, other));
    case 'CANCELLED':
      return wasStopped;
    case 'INACTIVE':
      return (
        wasStopped ||
        pass.forkOnly ||
        definitions.some(({ repeatMax, noBefore, noAfter }) => repeatMax || noBefore || noAfter)
      );
    default:
      return outcome === 'DELIVERY';
  }
}

export function* traceIsTrue(lanes: Lane[], eventId: string, { processed, outcomes }: any): Iterable<string> {
  if (!processed) yield `${eventId} is not processed`;
  for (const lane of lanes) {
    const own = outcomes.filter(
      ({ taskId, forkId }: any) => taskId === lane.taskId && forkId === lane.forkId,
    );
    const shown = own.flatMap(({ deliveries }: any) => deliveries.map(({ id }: Listed) => id));
    const made = [
      ...lane.deliveries.filter((delivery) => delivery.eventId === eventId),
      ...lane.batches.filter(({ eventIds }) => eventIds.includes(eventId)),
    ];
    for (const { id } of made) if (!shown.includes(id)) yield `the trace of ${eventId} lacks ${id}`;
    for (const pass of lane.passes.filter(({ id }) => id === eventId)) {
      const found = own.filter(({ replay }: any) => replay === pass.replay);
      if (!found.length && mustReach(lane, pass))
        yield `the trace of ${eventId} says nothing of ${lane.name}`;
      for (const each of found)
        if (!hasCause(lane, pass, each))
          yield `${eventId} is ${each.outcome} in ${lane.name} without cause: ${each.detail}`;
    }
  }
}

export function* statsAreTrue(
  { complete, totals }: any,
  events: unknown[],
  deliveries: Listed[],
): Iterable<string> {
  if (!complete) yield 'the statistics are not complete';
  if (totals.events !== events.length)
    yield `the statistics count ${totals.events} of ${events.length} events`;
  for (const name of DELIVERY_STATUSES) {
    const { length } = deliveries.filter(({ status }) => status === name);
    if (totals.deliveries[name] !== length)
      yield `the statistics count ${totals.deliveries[name]} of ${length} ${name}`;
  }
}
