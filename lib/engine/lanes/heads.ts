/** Writing a task's or fork's own row. Every write works its `dueAt` out afresh. */
import { CONFLICT } from '../../aws/store.ts';
import { derivedStem, executionId, timeOfId } from '../../model/stored/ids.ts';
import type { HeadRow } from '../../model/stored/rows/lane.ts';
import { following, followSettings, inWindow, nextInWindow, repeats } from '../../model/time/schedule.ts';
import type { Context } from '../invocation/context.ts';
import { isExhausted, isFinishedOneOff, type Lane, readLane, withHead } from './lane.ts';
import { saveTimed } from './timed.ts';

export function occurrenceStem(time: number): string {
  return derivedStem(time, 'occurrence');
}

/** An occurrence that was admitted stays due until its deliveries exist, wherever the schedule has moved since. */
function unfinishedOccurrence({ head, settings }: Lane): number | undefined {
  return head.admitted
    ?.filter((id) => id === executionId(occurrenceStem(timeOfId(id)), head))
    .map(timeOfId)
    .find((time) => inWindow(settings, time));
}

/** The lane's row as its present settings and status would have it. */
export function settledHead(context: Context, lane: Lane): HeadRow {
  const { settings } = lane;
  const now = context.clock.now();
  const changedAt = Math.max(lane.task.row.updatedAt, lane.head.updatedAt);
  const head = { ...lane.head, ...followSettings(settings, lane.head, changedAt) };
  const resumeAt = Math.min(now, head.dueAt ?? now);
  const missed = head.paused && repeats(settings) && head.next !== undefined && head.next < resumeAt;
  const next = missed ? following(settings, head.anchor, resumeAt - 1) : head.next;
  const occurrence = nextInWindow(settings, { ...head, next });
  const scheduled = lane.disabled || isExhausted(lane) ? undefined : occurrence;
  const owed = lane.disabled ? undefined : unfinishedOccurrence(lane);
  const dueAt = owed === undefined ? scheduled : Math.min(owed, scheduled ?? owed);
  const settled: HeadRow = {
    ...head,
    next,
    dueAt,
    paused: scheduled === next ? undefined : true,
    retiring: undefined,
    firstScheduledAt: head.firstScheduledAt ?? occurrence,
  };
  const { retentionMs } = context.config;
  if (lane.fork || retentionMs === undefined || !isFinishedOneOff({ ...lane, head })) return settled;
  return { ...settled, retiring: true, dueAt: head.retiring ? head.dueAt : now + retentionMs };
}

/**
 * Undefined if the row is no longer `previous`, or is a fork's that has followed a later edition of its task. A
 * writer who still saw the task as disabled would otherwise clear the fork's timer, with nobody left to set it.
 */
export async function saveHead(
  context: Context,
  previous: HeadRow | undefined,
  lane: Lane,
  consumed?: number,
): Promise<Lane | undefined> {
  const edition = lane.task.row.edition + (lane.fork ? 0 : 1);
  if (edition < lane.head.edition) return undefined;
  const saved = await saveTimed(context, previous, { ...settledHead(context, lane), edition }, consumed);
  return saved && withHead(context, lane, saved);
}

type Change = Partial<HeadRow> | undefined;

/** Applies `change`, which answers undefined to leave the row alone. Undefined if the lane has gone. */
export function changeHead(
  context: Context,
  known: Lane,
  change: (lane: Lane) => Change | Promise<Change>,
  consumed?: number,
): Promise<Lane | undefined> {
  return context.store.contend(known.head, async (fresh) => {
    const lane = fresh ? await readLane(context, known.ref) : known;
    const fields = lane && (await change(lane));
    if (!lane || !fields) return lane;
    const changed = withHead(context, lane, { ...lane.head, ...fields });
    return (await saveHead(context, lane.head, changed, consumed)) ?? CONFLICT;
  });
}

export function isSettled(context: Context, lane: Lane): boolean {
  const { timing, dueAt } = settledHead(context, lane);
  return timing === lane.head.timing && dueAt === lane.head.dueAt;
}

/** Has a fork's row follow a change of its task. One with a schedule is written anyway, to stop a stale writer. */
export function settle(context: Context, known: Lane): Promise<Lane | undefined> {
  return changeHead(context, known, (lane) => {
    const behind = lane.head.timing !== undefined && lane.head.edition < lane.task.row.edition;
    return behind || !isSettled(context, lane) ? {} : undefined;
  });
}
