/** What a task's `batch` comes to. */
import { DAY, parseDuration } from '../time/duration.ts';
import type { Settings } from './definition.ts';

export const BATCH_DEFAULTS = { size: 100, wait: '10s' } as const;

/** Well within the life of a body in the bucket, so that a collected event needs no renewing. */
export const MAX_BATCH_WAIT_MS = 7 * DAY;

/** The smallest destinations take 256 KiB, and a topic counts a message's attributes toward that. */
const DESTINATION_BATCH_BYTES = 200 * 1024;

export interface BatchLimits {
  readonly size: number;
  /** Where that is less than for a URL. */
  readonly maxBytes: number | undefined;
  readonly waitMs: number;
  readonly quietMs: number;
  /** No execution starts after the task's `noAfter`, so its last batch closes then. */
  readonly endsAt: number;
}

export function batchLimitsOf({ batch, noAfter, destination }: Settings): BatchLimits | undefined {
  if (!batch) return undefined;
  const { size = BATCH_DEFAULTS.size, wait, quiet } = batch === true ? {} : batch;
  const isDebounce = quiet !== undefined && wait === undefined;
  return {
    size,
    maxBytes: destination === undefined ? undefined : DESTINATION_BATCH_BYTES,
    waitMs: isDebounce ? MAX_BATCH_WAIT_MS : parseDuration(wait ?? BATCH_DEFAULTS.wait),
    quietMs: quiet === undefined ? Infinity : parseDuration(quiet),
    endsAt: noAfter === undefined ? Infinity : Date.parse(noAfter),
  };
}

/** When a batch that is not full closes, given when its first and its last event came. */
export function closingTime(
  { waitMs, quietMs, endsAt }: BatchLimits,
  firstAt: number,
  lastAt: number,
): number {
  return Math.min(firstAt + waitMs, lastAt + quietMs, endsAt);
}
