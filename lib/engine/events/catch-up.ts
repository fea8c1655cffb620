/**
 * The events queue keeps no order, so a newer event can pass a fork by before an older one has made it, or started it
 * afresh. The older one then looks for what overtook it, and has that offered to the fork again. An execution's id
 * comes from its event, so a second offer adds nothing to a first.
 */
import { ttlAt } from '../../aws/items.ts';
import { HIGHEST, pages, query } from '../../aws/query.ts';
import { patternsOf } from '../../model/contract/definition.ts';
import { ulidOf } from '../../model/stored/ids.ts';
import { keys, partitions, SHARDS } from '../../model/stored/keys.ts';
import type { BroadcastRow, EventRow, Pass } from '../../model/stored/rows/event.ts';
import { DAY } from '../../model/time/duration.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { type Lane, laneOf, readLane } from '../lanes/lane.ts';
import { changeLane } from '../lanes/state.ts';
import { forkIdOf, isBroadcast, matchesTask, triggersTask } from './audience.ts';
import { type OpenEvent, openEvent } from './open.ts';
import { eventOf } from './replay.ts';

/** How long a fault may hold up the event that makes a fork. */
const BROADCAST_KEPT_MS = DAY;

/** About the next 1,000 events of the namespace. Without a bound, each look would read the whole of a backlog. */
const EVENTS_PER_SHARD = 64;

/** Comes before the forks are listed, and a fork is written before these are read. So one sees the other. */
export function recordBroadcast(context: Context, { ref }: Lane, pass: Pass): Promise<void> {
  const ttl = ttlAt(context.clock.now() + BROADCAST_KEPT_MS);
  return context.store.put<BroadcastRow>({ ...keys.broadcast(ref, pass.id), event: pass.event, ttl });
}

/** The logged events that are for `fork`, between two passes. */
async function loggedFor(context: Context, fork: Lane, after: string, until = HIGHEST): Promise<OpenEvent[]> {
  const { ref, settings } = fork;
  const between = [`evt_${after}\0`, `evt_${until}`] as const;
  const shards = await inParallel(SHARDS, (shard) =>
    query<EventRow>(context, {
      partition: partitions.events(ref.namespace, shard),
      between,
      limit: EVENTS_PER_SHARD,
    }),
  );
  const candidates = shards
    .flatMap(({ rows }) => rows)
    .filter(({ forkId = ref.forkId }) => forkId === ref.forkId);
  const found = await inParallel(candidates, async (row) => {
    const event = await openEvent(context, eventOf(row));
    const matches = row.taskId === undefined ? matchesTask(event, fork) : triggersTask(event.stored, fork);
    if (!matches || event.options.forkOnly) return [];
    return isBroadcast(event, settings) || (await forkIdOf(settings, event)) === ref.forkId ? [event] : [];
  });
  return found.flat();
}

function firstPassOf({ stored }: OpenEvent): Pass {
  return { id: ulidOf(stored.id), event: stored };
}

/** A task that has no forks yet records no broadcasts, so its first forks fill that gap from the event log. */
function recordEarlierBroadcasts(context: Context, fork: Lane, pass: Pass): Promise<void> {
  const known = laneOf(context, fork.task);
  const hasGap = ({ state }: Lane): boolean => pass.id < (state.broadcastsFrom ?? HIGHEST);
  if (!hasGap(known)) return Promise.resolve();
  // In turns, so that a batch of first forks reads the log once.
  return context.store.contend(keys.broadcast(fork.ref, 'log'), async (fresh) => {
    const task = fresh ? await readLane(context, known.ref) : known;
    if (!task || !hasGap(task)) return;
    const events = await loggedFor(context, fork, pass.id, task.state.broadcastsFrom);
    const broadcasts = events.filter((event) => isBroadcast(event, task.settings));
    await inParallel(broadcasts, (event) => recordBroadcast(context, task, firstPassOf(event)));
    await changeLane(context, task, (current) => (hasGap(current) ? { broadcastsFrom: pass.id } : undefined));
  });
}

async function offerAgain({ queues }: Context, { ref }: Lane, passes: readonly Pass[]): Promise<void> {
  await inParallel(passes, (run) => queues.send({ type: 'fork', run, lane: ref }));
}

/** For a pass that has made the fork, or would have done so had it not been overtaken. */
export async function catchUpOnBroadcasts(context: Context, fork: Lane, pass: Pass): Promise<void> {
  const { settings, ref } = fork;
  if (settings.forkIdPath !== undefined || !patternsOf(settings).length) return;
  await recordEarlierBroadcasts(context, fork, pass);
  const newer = {
    partition: partitions.broadcasts(ref),
    between: [`${pass.id}\0`, HIGHEST],
    limit: 100,
  } as const;
  for await (const rows of pages<BroadcastRow>(context, newer))
    await offerAgain(
      context,
      fork,
      rows.map(({ sk, event }) => ({ id: sk, event })),
    );
}

/** For a pass that has started afresh a fork which was turning events away. */
export async function catchUpOnEvents(context: Context, fork: Lane, pass: Pass): Promise<void> {
  const events = await loggedFor(context, fork, pass.id);
  // A later overwrite fires the fork itself, once it has started it afresh.
  const missed = events.filter((event) => !event.options.forkOverwrite || isBroadcast(event, fork.settings));
  await offerAgain(context, fork, missed.map(firstPassOf));
}
