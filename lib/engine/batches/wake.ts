/** A batch's wake-up: closes the lane's batches that are full or due, one at a time, and waits for the next. */
import { arm } from '../../aws/timers.ts';
import { batchLimitsOf, closingTime } from '../../model/contract/batch.ts';
import { timeOfId } from '../../model/stored/ids.ts';
import { indexAttributes } from '../../model/stored/indexing.ts';
import { keys } from '../../model/stored/keys.ts';
import { AT_ONCE, wakeUpFor } from '../../model/stored/messages.ts';
import type { BatchRow } from '../../model/stored/rows/batch.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import { MINUTE, SECOND } from '../../model/time/duration.ts';
import { type Context, isRetry } from '../invocation/context.ts';
import { type Lane, readLane } from '../lanes/lane.ts';
import { changeBatch, closeBatch, finishClosing, type Members } from './close.ts';
import { seemsFull } from './collect.ts';
import { bytesOf, openerOf, readNextBatch } from './members.ts';

/** Left for the batch in hand, and for its rules. */
const RESERVE_MS = MINUTE;

/** For how long a batch is left to the one who closed it. */
const CLOSING_MS = 30 * SECOND;

interface Look {
  readonly at: number;
  /** The row has been written since the wake-up in hand was armed, perhaps by a write of ours that seemed refused. */
  readonly moved: boolean;
  /** The caller cannot go on until the batches have gone, and so does not leave one to another closer. */
  readonly insists: boolean;
}

/** Leaves the row to wait until `dueAt`. With `members`, which are all there are, it puts its counts right. */
async function wait(
  context: Context,
  row: BatchRow,
  { at, moved }: Look,
  dueAt: number,
  members?: Members,
): Promise<'done' | 'again'> {
  const opening = members && {
    opener: openerOf(members[0]),
    createdAt: Math.min(...members.map(({ addedAt }) => addedAt)),
  };
  const next = { ...row, ...opening, dueAt };
  const saved = await changeBatch(context, row, {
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
  if (row.closing !== undefined) {
    // Its closer looks again afterwards, and has its message back if it dies.
    const isInHand = clock.now() < timeOfId(row.closing) + CLOSING_MS && !isRetry(context);
    if (isInHand && !look.insists) return 'done';
    await finishClosing(context, row, row.closing);
    return 'again';
  }
  const lane = await readLane(context, row);
  // Without limits the lane collects no more, and what it has goes at once.
  const limits = lane && batchLimitsOf(lane.settings);
  if (limits && look.at !== AT_ONCE && !look.moved && !row.full && !seemsFull(row)) {
    // Spares reading the members each time that `quiet` has put the batch off.
    const dueAt = closingTime(limits, row.createdAt, row.lastAt);
    const isOwn = look.at === row.dueAt || isRetry(context);
    if (dueAt > clock.now()) return isOwn ? wait(context, row, look, dueAt) : 'done';
  }
  const { members, full } = await readNextBatch(context, row, limits ?? row);
  const [first, ...others] = members;
  if (!first) return (await store.remove(row, ['count'])) ? 'done' : 'again';
  const times = members.map(({ addedAt }) => addedAt);
  const dueAt = limits && !full ? closingTime(limits, Math.min(...times), Math.max(...times)) : 0;
  if (dueAt > clock.now()) return wait(context, row, look, dueAt, [first, ...others]);
  await closeBatch(context, row, [first, ...others], Math.min(clock.now(), limits?.endsAt ?? Infinity));
  return 'again';
}

/** False if it ran out of time. */
async function closeDue(context: Context, key: Key, look: Omit<Look, 'moved'>): Promise<boolean> {
  for (let moved = false; !moved || context.timeLeft() > RESERVE_MS; moved = true) {
    if ((await context.store.contend(key, () => step(context, key, { ...look, moved }))) === 'done')
      return true;
  }
  return false;
}

export async function wakeBatch(context: Context, key: Key, at: number): Promise<void> {
  if (!(await closeDue(context, key, { at, insists: false })))
    await context.queues.send(wakeUpFor(key, AT_ONCE));
}

/** For a lane that collects no more. Its last batches go before any event that it takes by itself. */
export async function closeLastBatches(context: Context, { ref }: Lane): Promise<void> {
  if (!(await closeDue(context, keys.batch(ref), { at: AT_ONCE, insists: true })))
    throw new Error('No time is left to close the last batches');
}
