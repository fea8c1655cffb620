/** Reading a lane's collected events, and marking those that have left. */
import { pages, query } from '../../aws/query.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import { eventOfPass } from '../../model/stored/ids.ts';
import { keys, partitions } from '../../model/stored/keys.ts';
import { FORMAT } from '../../model/stored/layout.ts';
import type { BatchedRow, BatchRow, MemberRow } from '../../model/stored/rows/batch.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import { DAY } from '../../model/time/duration.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel, settleAll } from '../invocation/parallel.ts';
import { readLane, wants } from '../lanes/lane.ts';
import { logTtl } from '../retention.ts';
import { endWait } from '../trace/endings.ts';
import { voided } from '../trace/fates.ts';
import { ENVELOPE_BYTES } from './body.ts';

const PAGE = 250;

/** Up to so many members are read to count them. */
const COUNTED = 100;

/** Longer than SQS keeps a message that could bring the event again. */
export const REMEMBERED_MS = 15 * DAY;

export function eventIdOf({ passId }: Pick<MemberRow, 'passId'>): string {
  return `evt_${eventOfPass(passId)}`;
}

export function openerOf(member: MemberRow): BatchRow['opener'] {
  return { id: eventIdOf(member), name: member.eventName };
}

/** With the comma after each. */
export function bytesOf(members: readonly MemberRow[]): number {
  return members.reduce((sum, { bytes }) => sum + bytes + 1, 0);
}

export function markOf(context: Context, ref: LaneRef, passId: string, execution?: string): BatchedRow {
  return { ...keys.batched(ref, passId), execution, ttl: logTtl(context, REMEMBERED_MS), v: FORMAT.second };
}

/** Deletes those that are void, are in a batch already, or are there twice. */
async function keepLive(
  context: Context,
  ref: LaneRef,
  rows: MemberRow[],
  seen: Set<string>,
): Promise<MemberRow[]> {
  const { store } = context;
  // The lane is read after the members, so that none of them is from a later epoch.
  const [lane, marks] = await Promise.all([
    readLane(context, ref),
    settleAll(rows.map(({ passId }) => store.get(keys.batched(ref, passId)))),
  ]);
  const {
    live = [],
    spare = [],
    unwanted = [],
  } = Object.groupBy(rows, ({ passId, epoch }, index) => {
    if (marks[index] || seen.has(passId)) return 'spare';
    if (!wants(lane, { epoch, cause: passId })) return 'unwanted';
    seen.add(passId);
    return 'live';
  });
  await inParallel(unwanted, ({ passId, epoch }) =>
    endWait(context, ref, { passId }, voided(lane, { ...ref, epoch, cause: passId })),
  );
  await inParallel([...spare, ...unwanted], (row) => store.delete(row));
  return live;
}

export interface NextBatch {
  readonly members: readonly MemberRow[];
  /** No more fit. Otherwise these are all that the lane has. */
  readonly full: boolean;
}

export async function readNextBatch(
  context: Context,
  ref: LaneRef,
  { size, maxBytes = LIMITS.batchBytes }: Pick<BatchRow, 'size' | 'maxBytes'>,
): Promise<NextBatch> {
  const members: MemberRow[] = [];
  const seen = new Set<string>();
  let bytes = ENVELOPE_BYTES;
  const request = { partition: partitions.members(ref), limit: Math.min(PAGE, Math.max(size, 10)) };
  for await (const rows of pages<MemberRow>(context, request)) {
    for (const member of await keepLive(context, ref, rows, seen)) {
      bytes += bytesOf([member]);
      const overflows = bytes > maxBytes;
      // One that is too large to share a batch goes alone.
      if (!overflows || !members.length) members.push(member);
      if (overflows || members.length === size) return { members, full: true };
    }
  }
  return { members, full: false };
}

/**
 * The row counts an event again each time that its work is repeated, which shows most in a small batch. It also hears
 * of a member a moment after that is written, so the count and the time are taken from the same place.
 */
export async function surveyMembers(
  context: Context,
  row: BatchRow,
): Promise<Pick<BatchRow, 'count' | 'lastAt'>> {
  if (row.count > COUNTED) return row;
  const { rows } = await query<MemberRow>(context, { partition: partitions.members(row), limit: COUNTED });
  return {
    count: new Set(rows.map(({ passId }) => passId)).size,
    lastAt: Math.max(row.lastAt, ...rows.map(({ addedAt }) => addedAt)),
  };
}

/** Cancels the events that a lane has collected. Those of a batch that is closing at this moment still go. */
export async function cancelMembers(context: Context, ref: LaneRef): Promise<void> {
  for await (const rows of pages<MemberRow>(context, { partition: partitions.members(ref), limit: PAGE })) {
    await inParallel(rows, async (member) => {
      await context.store.save(undefined, markOf(context, ref, member.passId));
      await context.store.delete(member);
    });
  }
}
