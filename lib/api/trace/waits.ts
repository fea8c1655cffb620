/**
 * What has come of a wait. The row that it waits in is read first, and whatever ends a wait is written before that row
 * changes, so one of the two is always found.
 */
import type { Context } from '../../engine/invocation/context.ts';
import { readLane, wants } from '../../engine/lanes/lane.ts';
import { CANCELLED_BY_HAND, voided } from '../../engine/trace/fates.ts';
import { batchLimitsOf, closingTime } from '../../model/contract/batch.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { eventOfPass, executionId, orderedUlid } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import type { BatchedRow, BatchRow } from '../../model/stored/rows/batch.ts';
import type { SubtaskRow } from '../../model/stored/rows/execution.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import type { Ending, EndingRow, Wait, WinnerRow } from '../../model/stored/rows/trace.ts';
import { traceKeys } from '../../model/stored/trace-keys.ts';
import { openerOf } from '../../model/transitions/window.ts';
import { isoTime } from '../../model/time/time.ts';

/** An outcome, but for its lane and its deliveries. */
export type Finding = Pick<Reply<'Trace'>['outcomes'][number], 'outcome' | 'detail' | 'dueAt' | 'replacedBy'>;

export interface Followed {
  /** It holds unless the execution has deliveries. */
  readonly finding: Finding;
  /** The execution that the wait may have ended in. */
  readonly execution?: string | undefined;
}

const DETAILS: Record<Wait['in'], string> = {
  delay: 'It is waiting out a delay',
  window: 'It is in a debounce window, where a later event would take its place',
  batch: 'It is in a batch that has not gone yet',
};

export function findingOf({ outcome, detail }: Ending): Finding {
  return { outcome, detail, dueAt: null, replacedBy: null };
}

function stillWaiting(wait: Wait, dueAt = wait.dueAt): Finding {
  return { outcome: 'WAITING', detail: DETAILS[wait.in], dueAt: isoTime(dueAt), replacedBy: null };
}

function replaced(passId: string, winner: string, dueAt?: number): Finding {
  const replacedBy = `evt_${eventOfPass(winner)}`;
  const subject = eventOfPass(winner) === eventOfPass(passId) ? `A replay of ${replacedBy}` : replacedBy;
  const detail = `${subject} took its place in the debounce window`;
  return { outcome: 'DEBOUNCED', detail, dueAt: dueAt === undefined ? null : isoTime(dueAt), replacedBy };
}

/** A disable or a delete takes effect at once, and its clean-up comes to the row later. */
async function unlessVoid(context: Context, wait: Wait, dueAt: number | undefined): Promise<Finding> {
  const lane = await readLane(context, wait.work);
  return wants(lane, wait.work) ? stillWaiting(wait, dueAt) : findingOf(voided(lane, wait.work));
}

/** With no ending, its deliveries exist or are being made. */
async function ended({ store }: Context, wait: Wait, key: Key): Promise<Finding> {
  const ending = await store.get<EndingRow>(key);
  return ending ? findingOf(ending) : stillWaiting(wait);
}

async function followDelay(context: Context, passId: string, wait: Wait): Promise<Finding> {
  const row = await context.store.get<SubtaskRow>(keys.delayed(wait.work, passId));
  return row?.waiting
    ? unlessVoid(context, wait, row.dueAt)
    : ended(context, wait, traceKeys.ending(wait.work, passId));
}

async function followWindow(context: Context, passId: string, wait: Wait): Promise<Finding> {
  const { work, openedBy = passId } = wait;
  const row = await context.store.get<SubtaskRow>(keys.window(work));
  const open = row?.waiting && openerOf(row) === openedBy ? { run: row.waiting, at: row.dueAt } : undefined;
  const holder = open ?? (row?.firing?.openedBy === openedBy ? row.firing : undefined);
  if (holder)
    return holder.run.id === passId
      ? unlessVoid(context, wait, holder.at)
      : replaced(passId, holder.run.id, open?.at);
  const winner = (await context.store.get<WinnerRow>(traceKeys.winner(work, openedBy)))?.passId ?? openedBy;
  return winner === passId ? ended(context, wait, traceKeys.ending(work, passId)) : replaced(passId, winner);
}

async function followBatch(context: Context, passId: string, wait: Wait): Promise<Followed> {
  const { store } = context;
  const { work } = wait;
  const [lane, row] = await Promise.all([readLane(context, work), store.get<BatchRow>(keys.batch(work))]);
  const [mark, ending] = await Promise.all([
    store.get<BatchedRow>(keys.batched(work, passId)),
    store.get<EndingRow>(traceKeys.ending(work, passId)),
  ]);
  const { execution } = mark ?? {};
  if (execution !== undefined)
    return {
      execution,
      finding: await ended(context, wait, traceKeys.batchEnding(work.namespace, execution)),
    };
  if (mark) return { finding: findingOf(CANCELLED_BY_HAND) };
  if (ending || !wants(lane, work)) return { finding: findingOf(ending ?? voided(lane, work)) };
  const limits = batchLimitsOf(lane.settings);
  return { finding: stillWaiting(wait, row && limits && closingTime(limits, row.createdAt, row.lastAt)) };
}

export async function follow(context: Context, passId: string, wait: Wait): Promise<Followed> {
  if (wait.in === 'batch') return followBatch(context, passId, wait);
  const finding = await (wait.in === 'delay' ? followDelay : followWindow)(context, passId, wait);
  return { finding, execution: executionId(orderedUlid(wait.dueAt, passId), wait.work) };
}
