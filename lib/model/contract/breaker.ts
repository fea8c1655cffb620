/** What a task's `breaker` comes to. */
import { parseDuration } from '../time/duration.ts';
import type { Settings } from './definition.ts';

export const BREAKER_DEFAULTS = {
  failures: 5,
  cooldown: '30s',
  maxCooldown: '15m',
  giveUpAfter: '7d',
} as const;

export interface BreakerLimits {
  readonly failures: number;
  readonly cooldownMs: number;
  readonly maxCooldownMs: number;
  readonly giveUpAfterMs: number;
}

/** A pull task calls no receiver, and so has none. */
export function breakerLimitsOf({ breaker, pull }: Settings): BreakerLimits | undefined {
  if (!breaker || pull) return undefined;
  const given = breaker === true ? {} : breaker;
  const msOf = (name: 'cooldown' | 'maxCooldown' | 'giveUpAfter'): number =>
    parseDuration(given[name] ?? BREAKER_DEFAULTS[name]);
  // Where only one of the two cooldowns is given, the other's default gives way to it.
  const cooldownMs = given.cooldown ? msOf('cooldown') : Math.min(msOf('cooldown'), msOf('maxCooldown'));
  return {
    failures: given.failures ?? BREAKER_DEFAULTS.failures,
    cooldownMs,
    maxCooldownMs: given.maxCooldown ? msOf('maxCooldown') : Math.max(cooldownMs, msOf('maxCooldown')),
    giveUpAfterMs: msOf('giveUpAfter'),
  };
}
