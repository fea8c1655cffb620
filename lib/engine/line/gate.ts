/** Who may take deliveries out of a lane's line. */
import { isBreakerOpen } from '../breaker/state.ts';
import type { Lane } from '../lanes/lane.ts';

/**
 * With `send`, the delivery function does so by itself, and the slot is due while any wait. With the others the slot
 * is idle, and the line waits for a consumer, for its breaker's next probe, or for the change that opens it. Every
 * change of the gate starts a clean-up, or is followed by the slot's own wake-up.
 */
export type Gate = 'send' | 'pull' | 'probe' | 'shut';

export function gateOf(lane: Lane): Gate {
  const { paused, halted, settings, state } = lane;
  // Nobody could end the halt of a fork that has expired, so the work that raced its expiry goes on.
  if (paused || (halted && settings.ordered && state.expiredAt === undefined)) return 'shut';
  if (settings.pull) return 'pull';
  return isBreakerOpen(lane) ? 'probe' : 'send';
}

/** Whether a delivery that was chosen from the lane as it was `before` may still start. */
export function stillAdmits(before: Lane, now: Lane): boolean {
  return gateOf(now) === gateOf(before) && (before.settings.ordered === true || !now.settings.ordered);
}
