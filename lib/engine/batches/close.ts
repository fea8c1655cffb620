/**
 * Closes a lane's batches, one at a time. The members are frozen in a plan, and one conditional write of the batch's
 * row picks that plan. Each later step can be done again. The members are marked before the row lets go of the plan,
 * so no later batch takes one of them, even if a repeated message has added it again.
 */
import { loadBody, storeBody } from '../../aws/bodies.ts';
import type { Merge } from '../../aws/expressions.ts';
import { ttlAt } from '../../aws/items.ts';
import { arm } from '../../aws/timers.ts';
import { batchLimitsOf, closingTime } from '../../model/contract/batch.ts';
import { executionId, randomToken, timeOfId, ulidOf } from '../../model/stored/ids.ts';
import { indexAttributes } from '../../model/stored/indexing.ts';
import { keys, partitions } from '../../model/stored/keys.ts';
import { AT_ONCE, decodeRecord, encodeRecord, wakeUpFor } from '../../model/stored/messages.ts';
import type { BatchRow, ClosedBatch, MemberRow } from '../../model/stored/rows/batch.ts';
import type { PlanRow } from '../../model/stored/rows/execution.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import { MINUTE } from '../../model/time/duration.ts';
import { openEvent } from '../events/open.ts';
import { execute } from '../executions/execute.ts';
import { type Context, isRetry } from '../invocation/context.ts';
import { inParallel, settleAll } from '../invocation/parallel.ts';
import { noteUse } from '../lanes/forks.ts';
import { type Lane, readLane, wants } from '../lanes/lane.ts';
import { storeBatch } from './body.ts';
import { seemsFull } from './collect.ts';
import { bytesOf, eventIdOf, markOf, openerOf, readNextBatch, REMEMBERED_MS } from './members.ts';

/** Left for the batch in hand, and for its rules. */
const RESERVE_MS = MINUTE;

/** Collecting leaves `rev` alone, so this conflicts only with another closer. */
function change({ store }: Context, row: BatchRow, { set, add = {} }: Merge): Promise<BatchRow | undefined> {
  const expected = { condition: '#rev = :was', values: { ':was': row.rev } };
  return store.merge<BatchRow>(row, { set: { ...set, rev: randomToken() }, add, ...expected });
}

async function freeze(
  context: Context,
  row: BatchRow,
  members: readonly MemberRow[],
  last: MemberRow,
): Promise<void> {
  const { namespace } = row;
  const items = await inParallel(members, ({ item }) => loadBody(context, item));
  const closed: ClosedBatch = {
    members: members.map(({ sk, passId }) => ({ sk, passId })),
    event: await storeBatch(context, { namespace, id: eventIdOf(last) }, items),
    epoch: last.epoch,
  };
  const closing = executionId(context.newUlid(), row);
  await context.store.put<PlanRow>({
    ...keys.batchPlan(namespace, closing),
    plan: await storeBody(context, namespace, Buffer.from(encodeRecord(closed))),
    ttl: ttlAt(context.clock.now() + REMEMBERED_MS),
  });
  await change(context, row, { set: { closing } });
}

async function send(
  context: Context,
  row: BatchRow,
  id: string,
  { members, event, epoch }: ClosedBatch,
): Promise<void> {
  const { store } = context;
  await settleAll(members.map(({ passId }) => store.put(markOf(context, row, passId, id))));
  const passId = members.reduce((newest, each) => (each.passId > newest ? each.passId : newest), '');
  const lane = await readLane(context, row);
  if (wants(lane, { epoch, cause: passId })) {
    const cause = { ulid: ulidOf(id), at: timeOfId(id), passId, event: await openEvent(context, event) };
    await execute(context, (await noteUse(context, lane)) ?? lane, cause);
  }
  await settleAll(members.map(({ sk }) => store.delete({ pk: partitions.members(row), sk })));
}

async function finishClosing(context: Context, row: BatchRow, id: string): Promise<void> {
  const stored = await context.store.get<PlanRow>(keys.batchPlan(row.namespace, id));
  if (stored)
    await send(
      context,
      row,
      id,
      decodeRecord((await loadBody(context, stored.plan)).toString()) as ClosedBatch,
    );
  await change(context, row, { set: { closing: undefined } });
}

interface Look {
  readonly at: number;
  /** The row has been written since the wake-up in hand was armed, perhaps by a write of ours that seemed refused. */
  readonly moved: boolean;
}

/** Leaves the row to wait until `dueAt`. With `members`, which are all there are, it puts its counts right. */
async function wait(
  context: Context,
  row: BatchRow,
  { at, moved }: Look,
  dueAt: number,
  members?: readonly [MemberRow, ...MemberRow[]],
): Promise<'done' | 'again'> {
  const opening = members && {
    opener: openerOf(members[0]),
    createdAt: Math.min(...members.map(({ addedAt }) => addedAt)),
  };
  const next = { ...row, ...opening, dueAt };
  const saved = await change(context, row, {
    set: {
      ...opening,
      ...indexAttributes(next, row, context.clock.now()),
      dueAt,
      ...(members && { full: undefined }),
    },
    // By difference, so that events which are being collected at this moment stay counted.
    ...(members && { add: { count: members.length - row.count, bytes: bytesOf(members) - row.bytes } }),
  });
  if (!saved) return 'again';
  if (dueAt !== row.dueAt || at === dueAt || moved || isRetry(context))
    await arm(context, wakeUpFor(saved, dueAt));
  // Unless nothing has come meanwhile, in which case the members have just said otherwise.
  return seemsFull(saved) && saved.count !== members?.length ? 'again' : 'done';
}

async function step(context: Context, key: Key, look: Look): Promise<'done' | 'again'> {
  const { store, clock } = context;
  const row = await store.get<BatchRow>(key);
  if (!row) return 'done';
  if (row.closing !== undefined) return finishClosing(context, row, row.closing).then(() => 'again');
  const lane = await readLane(context, row);
  // Without limits the lane collects no more, and what it has goes at once.
  const limits = lane && batchLimitsOf(lane.settings);
  if (limits && look.at !== AT_ONCE && !look.moved && !row.full && !seemsFull(row)) {
    // Spares reading the members each time that `quiet` has put the batch off.
    const dueAt = closingTime(limits, row.createdAt, row.lastAt);
    const isOwn = look.at === row.dueAt || isRetry(context);
    if (dueAt > clock.now()) return isOwn ? wait(context, row, look, dueAt) : 'done';
  }
  const { members, full } = await readNextBatch(context, row, limits?.size ?? row.size);
  const [first, ...others] = members;
  if (!first) return (await store.remove(row, ['count'])) ? 'done' : 'again';
  const times = members.map(({ addedAt }) => addedAt);
  const dueAt = limits && !full ? closingTime(limits, Math.min(...times), Math.max(...times)) : 0;
  if (dueAt > clock.now()) return wait(context, row, look, dueAt, [first, ...others]);
  await freeze(context, row, members, others.at(-1) ?? first);
  return 'again';
}

/** False if it ran out of time. */
async function closeDue(context: Context, key: Key, at: number): Promise<boolean> {
  for (let moved = false; !moved || context.timeLeft() > RESERVE_MS; moved = true) {
    if ((await context.store.contend(key, () => step(context, key, { at, moved }))) === 'done') return true;
  }
  return false;
}

export async function wakeBatch(context: Context, key: Key, at: number): Promise<void> {
  if (!(await closeDue(context, key, at))) await context.queues.send(wakeUpFor(key, AT_ONCE));
}

/** For a lane that collects no more. Its last batches go before any event that it takes by itself. */
export async function closeLastBatches(context: Context, { ref }: Lane): Promise<void> {
  if (!(await closeDue(context, keys.batch(ref), AT_ONCE)))
    throw new Error('No time is left to close the last batches');
}
