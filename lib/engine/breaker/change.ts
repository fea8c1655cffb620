/** Writes a breaker's item, and copies each opening and closing to its lane's row. */
import { isDeepStrictEqual } from 'node:util';
import { ttlAt } from '../../aws/items.ts';
import { CONFLICT } from '../../aws/store.ts';
import { breakerLimitsOf } from '../../model/contract/breaker.ts';
import { keys } from '../../model/stored/keys.ts';
import { FORMAT } from '../../model/stored/layout.ts';
import type { BreakerRow } from '../../model/stored/rows/breaker.ts';
import { DAY } from '../../model/time/duration.ts';
import { close, forgetFailures, takeLimits } from '../../model/transitions/breaker.ts';
import type { Context } from '../invocation/context.ts';
import { withCleanUp } from '../lanes/clean-up.ts';
import type { Lane } from '../lanes/lane.ts';
import { changeLane } from '../lanes/state.ts';
import { saveTimed } from '../lanes/timed.ts';

const IDLE_MS = 30 * DAY;

/** `consumed` is the time of the wake-up in hand. */
export function saveBreaker(
  context: Context,
  previous: BreakerRow | undefined,
  next: BreakerRow,
  consumed?: number,
): Promise<BreakerRow | undefined> {
  const ttl = next.dueAt === undefined ? ttlAt(context.clock.now() + IDLE_MS) : undefined;
  return saveTimed(context, previous, { ...next, ttl, v: FORMAT.second }, consumed);
}

/** A closing starts a clean-up, which sends what has waited. Undefined if the lane has gone. */
export async function copyToLane(context: Context, owner: Lane, row: BreakerRow): Promise<Lane | undefined> {
  const breaker = { step: row.step, open: row.open !== undefined };
  const isBehind = ({ state }: Lane): boolean => (state.breaker?.step ?? 0) < breaker.step;
  if (!isBehind(owner)) return owner;
  return withCleanUp(context, breaker.open ? undefined : { ...owner.ref, prune: false, hasten: true }, () =>
    changeLane(context, owner, (lane) => (isBehind(lane) ? { breaker } : undefined)),
  );
}

type Change = (row: BreakerRow) => BreakerRow | undefined;

function changeItem(context: Context, owner: Lane, change: Change): Promise<BreakerRow> {
  const key = keys.breaker(owner.ref);
  const blank: BreakerRow = { ...key, ...owner.ref, step: owner.state.breaker?.step ?? 0 };
  return context.store.contend(key, async () => {
    const stored = await context.store.get<BreakerRow>(key);
    const next = change(stored ?? blank);
    return next ? ((await saveBreaker(context, stored, next)) ?? CONFLICT) : (stored ?? blank);
  });
}

/** Applies `change`, which answers undefined to leave the item alone. Answers the item as it then is. */
export async function changeBreaker(context: Context, owner: Lane, change: Change): Promise<BreakerRow> {
  const row = await changeItem(context, owner, change);
  await copyToLane(context, owner, row);
  return row;
}

/** For a breaker that is not open, and a receiver that has answered. */
export function afterAnswer(row: BreakerRow): BreakerRow | undefined {
  return (row.failures ?? row.gaveUp) ? forgetFailures(row) : undefined;
}

function closing({ clock }: Context, reason: string): Change {
  return (row) => (row.open ? close(row, reason, clock.now()) : afterAnswer(row));
}

export async function recoverBreaker(context: Context, owner: Lane): Promise<void> {
  await changeBreaker(context, owner, closing(context, 'The task was recovered'));
}

/** For a write of the lane that is still in hand. So the copy to its row is left to the breaker's wake-up. */
export async function followChange(context: Context, before: Lane, after: Lane): Promise<void> {
  const [old, limits] = [before, after].map(({ settings }) => breakerLimitsOf(settings));
  if (!old) return;
  if (!limits) await changeItem(context, after, closing(context, 'The breaker was turned off'));
  // What was known of one receiver says nothing of another.
  else if (before.settings.requestUrl !== after.settings.requestUrl)
    await changeItem(context, after, closing(context, 'The requestUrl was changed'));
  else if (before.settings.destination !== after.settings.destination)
    await changeItem(context, after, closing(context, 'The destination was changed'));
  else if (!isDeepStrictEqual(old, limits))
    await changeItem(context, after, (row) => row.open && takeLimits(row, limits, context.clock.now()));
}
