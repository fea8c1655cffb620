/** Which breaker serves a lane, and whether it is open, as far as the lane's own rows say. */
import { breakerLimitsOf } from '../../model/contract/breaker.ts';
import type { Context } from '../invocation/context.ts';
import { type Lane, laneOf } from '../lanes/lane.ts';

/** A fork that has been given another URL than its task's. */
export function hasOwnBreaker({ task, fork, settings }: Lane): boolean {
  return fork !== undefined && settings.requestUrl !== task.definition.requestUrl;
}

/** The task or fork whose breaker serves this lane. */
export function breakerLaneOf(context: Context, lane: Lane): Lane {
  return hasOwnBreaker(lane) ? lane : laneOf(context, lane.task);
}

export function isBreakerOpen(lane: Lane): boolean {
  const { breaker } = hasOwnBreaker(lane) ? lane.state : lane.task.row;
  return breaker?.open === true && breakerLimitsOf(lane.settings) !== undefined;
}
