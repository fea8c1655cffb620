/** The items of a task or a fork. */
import type { Key, Row } from './row.ts';

/** A task, or one fork of it. A new generation shares nothing with an earlier one of the same id. */
export interface LaneRef {
  readonly namespace: string;
  readonly taskId: string;
  readonly gen: string;
  readonly forkId?: string | undefined;
  readonly forkGen?: string | undefined;
}

/** Work that belongs to a lane, and is void once the lane's epoch has moved on. */
export interface LaneWork extends LaneRef {
  readonly epoch: string;
  /**
   * For a fork's work, which is void once the fork has been overwritten by a later pass than this one. It is the pass
   * that caused the work, or else the last overwrite before it. Without one, the work dates from the fork's origin.
   */
  readonly cause?: string | undefined;
  readonly precise?: true | undefined;
}

export interface ScheduleState {
  /** A digest of the settings that `anchor` and `next` were worked out from. */
  readonly timing?: string | undefined;
  /** The `scheduledDate` among those settings. */
  readonly start?: number | undefined;
  /** A task was given this start too late for it to fire, so its forks do not fire for it either. */
  readonly passedStart?: number | undefined;
  /** Intervals count from here, so that they do not drift. */
  readonly anchor?: number | undefined;
  /** The next occurrence, whether or not the task's status and window let it fire. */
  readonly next?: number | undefined;
  /** The task's status or window holds `next` back, so missing it is no outage to catch up on. */
  readonly paused?: true | undefined;
  /** A one-off has fired. */
  readonly spent?: true | undefined;
  readonly firstScheduledAt?: number | undefined;
}

/** A declared `delay`, and the start that it came to. */
interface AppliedDelay {
  readonly delayMs?: number | undefined;
  readonly start?: string | undefined;
}

/** What was last applied to a declared task. */
export interface Applied extends AppliedDelay {
  readonly digest: string;
  /** The delay before this one, for as long as a rollback may bring it back. */
  readonly earlier?: (AppliedDelay & { readonly until: number }) | undefined;
}

/** A task's or a fork's own item. */
export interface LaneRow extends Row, LaneRef, ScheduleState {
  readonly createdAt: number;
  readonly updatedAt: number;
  /** When the delay or the debounce of its events was last changed. */
  readonly delayChangedAt?: number | undefined;
  /** Packed JSON, or the sort key of a `DefinitionRow`. A fork without changes has none. */
  readonly definition?: Uint8Array | string | undefined;
  readonly secretId?: string | undefined;
  /** Where the task is declared. */
  readonly managedBy?: string | undefined;
  readonly applied?: Applied | undefined;
  /** The sort key of the subscription of the task's first pattern, and those of its other patterns. */
  readonly subscription?: string | undefined;
  readonly moreSubscriptions?: readonly string[] | undefined;
  /** Set before the first fork is made, so that a task without forks is never searched for them. */
  readonly forked?: true | undefined;
  /** Each broadcast to the task since this pass has a `BroadcastRow`. */
  readonly broadcastsFrom?: string | undefined;
  /** The pass that made this fork, and its turn if the task is ordered. */
  readonly origin?: string | undefined;
  readonly originTurn?: string | undefined;
  /** The latest pass that has started this fork afresh. */
  readonly overwrittenBy?: string | undefined;
  readonly disabled?: true | undefined;
  readonly pausedAt?: number | undefined;
  /** A copy of the task's `ordered`, for ingest, which reads no definitions. */
  readonly ordered?: true | undefined;
  /** It has had a `batch` at some time, so events may still be waiting in one. */
  readonly batched?: true | undefined;
  /** A copy of what its `BreakerRow` said at that step. */
  readonly breaker?: { readonly step: number; readonly open: boolean } | undefined;
  /** Raised by each write of a task. On a fork: that of its task, when the fork was last written. */
  readonly edition: number;
  /** Raised by each disable. */
  readonly epoch: number;
  /** Events accepted well before this are not for this task. */
  readonly activeSince: number;
  /** The error round, which each enable and PUT raises. A halt or a run of failures counts only in its own. */
  readonly pardon: number;
  readonly halt?: { readonly pardon: string; readonly deliveryId: string } | undefined;
  /** Executions counted toward `repeatMax`, and admitted ones whose deliveries may not exist yet. */
  readonly used?: number | undefined;
  readonly admitted?: readonly string[] | undefined;
  /** On a fork: the latest passes among those counted, oldest first. */
  readonly counted?: readonly string[] | undefined;
  /** Raised each time that a task gains a `repeatMax`. On a fork: the one that its `used` was counted under. */
  readonly countRound?: number | undefined;
  /** The time of the latest occurrence that was not passed over. */
  readonly lastOccurrence?: number | undefined;
  /** The cause time of the latest event that moved the schedule. */
  readonly rescheduledAt?: number | undefined;
  /** `dueAt` is when this finished one-off or idle fork may be deleted, not an occurrence. */
  readonly retiring?: true | undefined;
  /** When the task's `forkTtl` was last changed. */
  readonly forkTtlSetAt?: number | undefined;
  /** Under a `forkTtl`: roughly when an event last reached this fork, or executed. */
  readonly usedAt?: number | undefined;
  /** The fork would have expired but had work, and is not looked at again before this. */
  readonly busyUntil?: number | undefined;
  /** The fork has expired, and its row stays only for work that may have raced that. */
  readonly expiredAt?: number | undefined;
}

export interface DefinitionRow extends Row {
  readonly packed: Uint8Array;
}

export interface SubscriptionRow extends Row {
  readonly taskId: string;
}

/** Brings what hangs on a lane, and on a task's forks, into line with the lane as it now is. */
export interface CleanUpRow extends Row, LaneRef {
  /** Look for void subtasks and deliveries, as well as for forks whose schedules are out of date. */
  readonly prune: boolean;
  /** The lane's breaker has closed, so its deliveries stop backing off. */
  readonly hasten?: true | undefined;
  /** The task is being recovered, which also closes the breakers that forks have of their own. */
  readonly recover?: true | undefined;
  /** This is one fork's part of its task's clean-up. */
  readonly inherited?: true | undefined;
  /** Items to delete unless the lane still points to them. */
  readonly leftovers?: readonly Key[] | undefined;
  /** How far the clean-up has come: which of its stages, and the last sort key done there. */
  readonly stage?: number | undefined;
  readonly after?: string | undefined;
}
