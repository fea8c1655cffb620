/** Keeps the stored statistics true when a row that they may have counted, or missed, is about to change. */
import { LRUCache } from 'lru-cache';
import { ttlAt } from '../aws/items.ts';
import { perRuntime } from '../aws/runtime.ts';
import { TIMEOUT_SECONDS } from '../model/deployment/functions.ts';
import { randomToken, timeOfId } from '../model/stored/ids.ts';
import { keys } from '../model/stored/keys.ts';
import { FORMAT } from '../model/stored/layout.ts';
import { HOUR, MINUTE, SECOND } from '../model/time/duration.ts';
import type { Context } from './invocation/context.ts';

/** Nearly every row is written sooner than this after the time in its id, and then costs the statistics nothing. */
const USUAL_MS = 2 * MINUTE;

/** The longest that a write can come after its invocation has decided on it, on another clock. */
const WRITING_MS = (TIMEOUT_SECONDS.trigger + 10) * SECOND;

/** A minute that ended this long ago changes only after a warning, or through a delivery that was unfinished. */
export const SETTLED_MS = USUAL_MS + WRITING_MS;

/** One warning serves an instance for this long, so that a backlog does not write the same item for every event. */
const REUSED_MS = MINUTE;

const warnings = perRuntime(
  () => new LRUCache<string, { at: number; written: Promise<unknown> }>({ max: 1000 }),
);

function warn({ store }: Context, namespace: string, time: number, now: number): Promise<unknown> {
  const changingUntil = now + REUSED_MS + WRITING_MS;
  const dropped = { counted: undefined, upTo: undefined, checkedAt: undefined, stoppedAt: undefined };
  return store.merge(keys.counts(namespace, time), {
    set: { ...dropped, changingUntil, rev: randomToken(), ttl: ttlAt(changingUntil + HOUR), v: FORMAT.first },
    condition: 'attribute_not_exists(#changingUntil) OR #changingUntil < :changingUntil',
  });
}

/** Comes before an event or a delivery with this id is made or deleted, or a finished delivery is sent again. */
export async function dropCounts(context: Context, namespace: string, id: string): Promise<void> {
  const [time, now] = [timeOfId(id), context.clock.now()];
  if (now - time < USUAL_MS) return;
  const name = `${namespace}#${Math.floor(time / HOUR)}`;
  const known = warnings(context).get(name);
  const warning =
    known && now - known.at < REUSED_MS ? known : { at: now, written: warn(context, namespace, time, now) };
  warnings(context).set(name, warning);
  try {
    await warning.written;
  } catch (error) {
    warnings(context).delete(name);
    throw error;
  }
}
