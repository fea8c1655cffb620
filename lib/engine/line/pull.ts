/** Hands a pull task's deliveries to a consumer. Each is an attempt that stays open for its acknowledgement. */
import { sleepUntil } from '../../aws/clock.ts';
import { pages } from '../../aws/query.ts';
import { arm } from '../../aws/timers.ts';
import { ackTimeoutMs, needsSlot } from '../../model/contract/definition.ts';
import { BadValue } from '../../model/contract/errors.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { laneId, partitions } from '../../model/stored/keys.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { EntryRow } from '../../model/stored/rows/slot.ts';
import { SECOND } from '../../model/time/duration.ts';
import { awaitAcknowledgement, claim } from '../../model/transitions/delivery.ts';
import { type Grant, newGrant } from '../../model/transitions/slot.ts';
import { cancelDelivery } from '../deliveries/cancel.ts';
import { conclude } from '../deliveries/conclude.ts';
import { entryFor, readDelivery, type Ready } from '../deliveries/ready.ts';
import { prepare } from '../deliveries/request.ts';
import { type Context, followUp, logFault } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { type Lane, readLane, voidReason, wants } from '../lanes/lane.ts';
import { releaseSlot, takeSlots } from './slot.ts';

type Pulled = Reply<'Pulled'>['items'][number];

const PAGE = 200;
/** How far to look past forks whose slots are taken. */
const MAX_PAGES = 25;
const RESERVE_MS = 6 * SECOND;

interface Haul {
  readonly items: Pulled[];
  /** Lanes that have no slot to give. */
  readonly blocked: Set<string>;
  bytes: number;
  full: boolean;
}

interface Offer {
  readonly entry: EntryRow;
  readonly grant: Grant;
  readonly slot: boolean;
}

async function readOffered(context: Context, entry: EntryRow): Promise<Ready | undefined> {
  const { row, lane, secret } = await readDelivery(context, entry, entry.deliveryId);
  if (row?.status === 'PENDING' && entryFor(entry.pk, row).sk === entry.sk) {
    if (wants(lane, row)) return { row, lane, secret };
    await cancelDelivery(context, row, voidReason(lane, row));
  }
  await context.store.delete(entry);
  return undefined;
}

async function itemOf(
  context: Context,
  ready: Ready,
  receipt: string,
): Promise<{ item: Pulled; bytes: number }> {
  const { signedHeaders, query = null, body } = await prepare(context, ready);
  const { sk: id, method } = ready.row;
  const item = {
    id,
    receipt,
    method,
    headers: signedHeaders(),
    query,
    bodyBase64: body?.toString('base64') ?? '',
  };
  const bytes = Buffer.byteLength(JSON.stringify(item)) + 1;
  if (bytes > LIMITS.transferBytes) throw new BadValue('The request is too large to be pulled');
  return { item, bytes };
}

async function handOut(
  context: Context,
  haul: Haul,
  { entry, grant, slot }: Offer,
): Promise<Pulled | undefined> {
  const ready = haul.full ? undefined : await readOffered(context, entry);
  if (!ready) return undefined;
  const { row, lane } = ready;
  const made = await itemOf(context, ready, grant.token).catch((error: unknown) => {
    if (error instanceof BadValue) return { error: error.message, bytes: 0 };
    throw error;
  });
  haul.full ||= haul.bytes + made.bytes > LIMITS.transferBytes;
  if (haul.full) return undefined;
  haul.bytes += made.bytes;
  await sleepUntil(context.clock, grant.startAt);
  const startedAt = context.clock.now();
  const until = startedAt + ackTimeoutMs(lane.settings);
  if (until > grant.until) return undefined;
  const lease = { token: grant.token, startedAt, until, open: true, slot: slot || undefined } as const;
  const claimed = await context.store.save(row, awaitAcknowledgement(claim(row, lease), lease));
  if (!claimed) return undefined;
  await followUp(
    context,
    Promise.all([context.store.delete(entry), arm(context, wakeUpFor(claimed, until))]),
  );
  if ('item' in made) return made.item;
  await conclude(context, lane, claimed, { error: made.error });
  return undefined;
}

/** `entries` are all of one lane. */
async function offersOf(
  context: Context,
  haul: Haul,
  entries: readonly [EntryRow, ...EntryRow[]],
): Promise<Offer[]> {
  const lane = await readLane(context, entries[0]);
  if (!lane) {
    await inParallel(entries, (entry) => readOffered(context, entry));
    return [];
  }
  const ids = entries.map(({ deliveryId }) => deliveryId);
  const slot = needsSlot(lane.settings);
  const grants = slot
    ? await takeSlots(context, lane, ids)
    : ids.map((id) => newGrant(lane.settings, id, context.clock.now()));
  if (grants.length < ids.length) haul.blocked.add(laneId(lane.ref));
  return grants.flatMap((grant) => {
    const entry = entries.find(({ deliveryId }) => deliveryId === grant.deliveryId);
    return entry ? [{ entry, grant, slot }] : [];
  });
}

async function take(context: Context, haul: Haul, entries: readonly EntryRow[]): Promise<void> {
  const byLane = [...Map.groupBy(entries, laneId).values()] as [EntryRow, ...EntryRow[]][];
  const offers = (await inParallel(byLane, (own) => offersOf(context, haul, own))).flat();
  offers.sort((a, b) => (a.entry.sk < b.entry.sk ? -1 : 1));
  const claimOrRelease = async (offer: Offer): Promise<Pulled | undefined> => {
    // One fault must not keep back the deliveries that are claimed already.
    try {
      const item = await handOut(context, haul, offer);
      if (!item && offer.slot) await releaseSlot(context, offer.entry, offer.grant.token);
      return item;
    } catch (error) {
      logFault(context, error, { namespace: offer.entry.namespace, deliveryId: offer.entry.deliveryId });
      return undefined;
    }
  };
  haul.items.push(...(await inParallel(offers, claimOrRelease, 10)).filter((item) => item !== undefined));
}

async function pullOnce(context: Context, task: Lane, max: number): Promise<Pulled[]> {
  const haul: Haul = { items: [], blocked: new Set(), bytes: 0, full: false };
  const isDone = (): boolean =>
    haul.full ||
    haul.items.length >= max ||
    context.timeLeft() < RESERVE_MS ||
    (!task.state.forked && haul.blocked.size > 0);
  let pagesLeft = MAX_PAGES;
  const limit = task.state.forked ? PAGE : max;
  for await (let waiting of pages<EntryRow>(context, { partition: partitions.offered(task.ref), limit })) {
    while (!isDone() && (waiting = waiting.filter((entry) => !haul.blocked.has(laneId(entry)))).length) {
      await take(context, haul, waiting.splice(0, max - haul.items.length));
    }
    if (isDone() || !--pagesLeft) break;
  }
  return haul.items;
}

export async function pull(context: Context, task: Lane, max: number, waitMs: number): Promise<Pulled[]> {
  const { clock } = context;
  const deadline = clock.now() + waitMs;
  for (let pauseMs = 50; ; pauseMs = Math.min(500, pauseMs * 1.5)) {
    const items = await pullOnce(context, task, max);
    if (items.length || clock.now() >= deadline || context.timeLeft() < RESERVE_MS) return items;
    await clock.sleep(Math.min(pauseMs, deadline - clock.now()));
  }
}
