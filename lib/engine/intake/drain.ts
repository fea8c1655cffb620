/**
 * Works through an ordered task's intake, oldest first. An item is deleted only after its deliveries have their places,
 * and taking an event again changes nothing, so several workers at once keep the order too. To spare that work, one
 * enters itself in the counter, and the others leave their items to it.
 */
import { query } from '../../aws/query.ts';
import { randomToken } from '../../model/stored/ids.ts';
import { keys, partitions } from '../../model/stored/keys.ts';
import type { IntakeCounterRow, IntakeRow } from '../../model/stored/rows/intake.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import { SECOND } from '../../model/time/duration.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { takeInTurn } from './take.ts';

const PAGE = 25;

/** For how long a worker begins events, and for how long others rely on it. */
const WORKING_MS = 10 * SECOND;
const RELIED_ON_MS = 15 * SECOND;

/** An invocation with less time than this leaves what has come meanwhile to another. */
const RESERVE_MS = 90 * SECOND;

/** A query is no snapshot. Every item that must come before one of these numbers was written before the counter was read. */
async function readWaiting(
  context: Context,
  ref: LaneRef,
  counter: IntakeCounterRow | undefined,
): Promise<IntakeRow[]> {
  const between = [keys.intake(ref, 0).sk, keys.intake(ref, counter?.issued ?? 0).sk] as const;
  let page = await query<IntakeRow>(context, { partition: partitions.intake(ref), between, limit: PAGE });
  while (!page.rows.length && page.next)
    page = await query<IntakeRow>(context, {
      partition: partitions.intake(ref),
      between,
      limit: PAGE,
      start: page.next,
    });
  return page.rows;
}

/** False if time ran out. */
async function takePage(
  context: Context,
  ref: LaneRef,
  rows: readonly IntakeRow[],
  until: number,
): Promise<boolean> {
  const stop = await takeInTurn(context, ref, rows, until);
  await inParallel(rows.slice(0, stop && rows.indexOf(stop.row)), (row) => context.store.delete(row));
  if (stop) await context.store.save(stop.row, { ...stop.row, from: stop.from });
  return !stop;
}

/** True if the intake was empty at the end. `redo` says that another may have left the first events half done. */
async function takeAll(
  context: Context,
  ref: LaneRef,
  first: readonly IntakeRow[],
  redo: boolean,
): Promise<boolean> {
  const until = context.clock.now() + WORKING_MS;
  let own = redo ? { ...context, receives: Math.max(2, context.receives) } : context;
  for (let rows = first; rows.length; own = context) {
    if (!(await takePage(own, ref, rows, until)) || context.clock.now() > until) return false;
    rows = await readWaiting(context, ref, await context.store.get(keys.intakeCounter(ref)));
  }
  return true;
}

/** `number` is that of the item which the message in hand was sent for. */
export async function drainIntake(context: Context, ref: LaneRef, number: number): Promise<void> {
  const { store, clock, queues } = context;
  const key = keys.intakeCounter(ref);
  const message = { type: 'intake', lane: ref, number } as const;
  let counter = await store.get<IntakeCounterRow>(key);
  for (;;) {
    const { worker } = counter ?? {};
    if (worker && worker.until > clock.now()) {
      // That worker looks again after it has left. Only if this is its own message can it have died unnoticed.
      if (worker.number === number)
        await queues.send(message, Math.ceil((worker.until - clock.now()) / SECOND));
      return;
    }
    const rows = await readWaiting(context, ref, counter);
    if (!rows.length) return;
    const isOwnFirst = rows[0]?.sk === keys.intake(ref, number).sk;
    const redo = worker !== undefined || !isOwnFirst;
    // At an easy pace each message finds only its own item, and nobody relies on it.
    if (rows.length === 1 && !redo) {
      if (!(await takePage(context, ref, rows, clock.now() + WORKING_MS))) await queues.send(message);
      return;
    }

    const token = randomToken();
    const isOurs = { condition: '#worker.#token = :token', values: { ':token': token } };
    const entered = await store.merge(key, {
      set: { worker: { token, until: clock.now() + RELIED_ON_MS, number } },
      condition: `attribute_not_exists(#worker) OR #worker.#until <= :now OR ${isOurs.condition}`,
      values: { ...isOurs.values, ':now': clock.now() },
    });
    if (entered) {
      // A worker that entered itself can have died anywhere in a page, and one that did not only in its own item.
      const doubtful = worker || isOwnFirst ? rows : rows.slice(0, 1);
      const emptied = await takeAll(context, ref, doubtful, redo).catch(async (error: unknown) => {
        await store.merge(key, { set: { worker: { token, until: 0, number } }, ...isOurs });
        throw error;
      });
      await store.merge(key, { set: { worker: undefined }, ...isOurs });
      if (!emptied || context.timeLeft() < RESERVE_MS) return queues.send(message);
    }
    counter = await store.get<IntakeCounterRow>(key);
  }
}
