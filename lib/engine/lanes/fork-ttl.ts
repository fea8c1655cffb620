/**
 * When an idle fork expires. It does so in two steps, because no one read can show all of a lane's work: an event may
 * be in hand, or a delivery in the queue. First its row is marked. That hides it from the API and from later
 * broadcasts, while such work goes on. The row is removed once no message can be left for it.
 */
import { ackTimeoutMs } from '../../model/contract/definition.ts';
import { DAY, parseDuration, SECOND } from '../../model/time/duration.ts';
import { isPatched, type Lane } from './lane.ts';

/** SQS keeps a message for 14 days. */
const HIDDEN_MS = 15 * DAY;

/** A fork's use is written down at most this many times in each `forkTtl`, and it stays that much longer for it. */
const NOTES_PER_TTL = 8;

function ttlOf(lane: Lane): number | undefined {
  const { fork, settings, disabled } = lane;
  const expires = fork && !disabled && fork.row.pausedAt === undefined && !isPatched(lane);
  return expires && settings.forkTtl !== undefined ? parseDuration(settings.forkTtl) : undefined;
}

/** Use is not noted without a `forkTtl`, and more coarsely under a longer one, so a change of it counts as use. */
export function lastUseOf({ state, task }: Lane): number {
  return Math.max(state.updatedAt, state.usedAt ?? 0, state.lastOccurrence ?? 0, task.row.forkTtlSetAt ?? 0);
}

export function isUseWorthNoting(lane: Lane, now: number): boolean {
  const ttl = ttlOf(lane);
  return (
    lane.state.expiredAt !== undefined || (ttl !== undefined && now > lastUseOf(lane) + ttl / NOTES_PER_TTL)
  );
}

/** Under a limit an attempt shows in the slot. Without one, it can only be waited out. */
function unseenAttemptMs({ settings }: Lane): number {
  if (settings.concurrency !== true) return 0;
  return (settings.pull ? 0 : parseDuration(settings.requestTimeout)) + ackTimeoutMs(settings) + SECOND;
}

/** When a fork with no coming occurrence is to take its next step, unless it has work then. */
export function expiryOf(lane: Lane): number | undefined {
  const { expiredAt, busyUntil = 0 } = lane.state;
  if (expiredAt !== undefined) return Math.max(expiredAt + HIDDEN_MS, busyUntil);
  const ttl = ttlOf(lane);
  if (ttl === undefined) return undefined;
  const idleMs = Math.max(ttl, unseenAttemptMs(lane)) + Math.ceil(ttl / NOTES_PER_TTL);
  return Math.max(lastUseOf(lane) + idleMs, busyUntil);
}
