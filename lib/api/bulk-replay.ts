/** A bulk replay is one piece of work, however many pages it takes and however often a call is repeated. */
import { ttlAt } from '../aws/items.ts';
import { replayEvent } from '../engine/events/replay.ts';
import type { Context } from '../engine/invocation/context.ts';
import { type Idempotency, once } from '../engine/once.ts';
import { invalidField } from '../model/contract/errors.ts';
import type { Reply } from '../model/contract/replies.ts';
import { EVENT_ID } from '../model/stored/ids.ts';
import { keys } from '../model/stored/keys.ts';
import type { ReplayRow } from '../model/stored/rows/replay.ts';
import { DAY } from '../model/time/duration.ts';
import { actOnIds } from './bulk.ts';
import { findEvent } from './find.ts';
import { type EventFilters, eventListing } from './listings.ts';
import { actOnPage, listPage } from './paging.ts';

/** Longer than the idempotency key that leads to it. */
const KEPT_MS = 5 * DAY;

/** It must fit in an item. Only ids that are no ids, which a reply repeats, make it longer. */
const MAX_REPLY_LENGTH = 100_000;

/** Between the list's own cursor and the id of the replay's last event. Neither holds one. */
const SEPARATOR = '.';

type Progress = Reply<'Progress'>;

export interface Selection extends EventFilters {
  readonly ids?: readonly string[] | undefined;
  readonly cursor?: string | null | undefined;
}

interface Replay {
  readonly namespace: string;
  /** The same for every call with one key, so that going through an event again makes no new delivery. */
  readonly stamp: string;
  readonly lastEventId: string | undefined;
}

/** An event that comes after a replay has begun is delivered anyway, so the replay ends before it. */
async function lastEventOf(
  context: Context,
  namespace: string,
  { ids, cursor }: Selection,
): Promise<string | undefined> {
  if (ids) return undefined;
  const [, carried] = cursor?.split(SEPARATOR) ?? [];
  if (carried === undefined) {
    const { items } = await listPage(context, eventListing(namespace, {}), { limit: 1 }, ({ sk }) => sk);
    return items[0];
  }
  if (!EVENT_ID.test(carried)) throw invalidField('cursor', 'was not given by a replay');
  return carried;
}

async function replayIds(
  context: Context,
  { namespace, stamp }: Replay,
  selection: Selection & { readonly ids: readonly string[] },
): Promise<Progress> {
  const found = new Map(selection.ids.map((id) => [id, findEvent(context, { namespace, id })]));
  // All are read before any is replayed, so that a slow read cannot change their order.
  await Promise.allSettled(found.values());
  return actOnIds(context, selection, async (id) => {
    const row = await found.get(id);
    if (row) await replayEvent(context, row, stamp);
  });
}

async function replayPage(
  context: Context,
  { namespace, stamp, lastEventId = '' }: Replay,
  filters: Selection,
): Promise<Progress> {
  const listing = eventListing(namespace, filters);
  const [low, high] = listing.range;
  const { count, cursor } = await actOnPage(
    context,
    { ...listing, range: [low, lastEventId < high ? lastEventId : high] },
    { cursor: filters.cursor?.split(SEPARATOR)[0] },
    async (row) => {
      await replayEvent(context, row, stamp);
      return true;
    },
  );
  return { count, cursor: cursor && cursor + SEPARATOR + lastEventId };
}

/**
 * A repeat of a call that ended gets its reply, and sends nothing: tasks may have been made since, or the
 * deliveries cleared. A repeat of one that failed part-way goes through the same events again.
 */
export async function replayInBulk(
  context: Context,
  namespace: string,
  { ids, ...filters }: Selection,
  idempotency: Idempotency | undefined,
): Promise<Progress> {
  const { store, clock } = context;
  const { ulid: stamp } = await once(context, namespace, idempotency, () => Promise.resolve());
  const findLast = (): Promise<string | undefined> => lastEventOf(context, namespace, { ids, ...filters });
  const replay = (lastEventId: string | undefined): Promise<Progress> =>
    ids
      ? replayIds(context, { namespace, stamp, lastEventId }, { ids, ...filters })
      : replayPage(context, { namespace, stamp, lastEventId }, filters);
  if (!idempotency) return replay(await findLast());

  const fresh = { ...keys.once(namespace, 'bulk replay', stamp), ttl: ttlAt(clock.now() + KEPT_MS) };
  let row: ReplayRow | undefined;
  while (!row) {
    row =
      (await store.get<ReplayRow>(fresh)) ??
      (await store.save<ReplayRow>(undefined, { ...fresh, lastEventId: await findLast() }));
  }
  if (row.reply !== undefined) return JSON.parse(row.reply) as Progress;
  const reply = await replay(row.lastEventId);
  const text = JSON.stringify(reply);
  const hadFault = reply.items?.some(({ status }) => status >= 500);
  if (!hadFault && text.length <= MAX_REPLY_LENGTH) await store.save<ReplayRow>(row, { ...row, reply: text });
  return reply;
}
