/** A pass is one run of an event through the tasks: its first, or a replay. */
import { decodeTime } from 'ulid';
import { orderedUlid, ulidOf } from '../../../lib/model/stored/ids.ts';
import type { Senders, SentEvent } from '../workload/senders.ts';
import type { World } from '../world/world.ts';

/** Its `sentAt` and `ackedAt` are those of the request that caused the pass. */
export interface Pass extends SentEvent {
  readonly replay: boolean;
  /** Sorts in the order of acceptance. */
  readonly order: string;
  /** By the clock of the function that took it. */
  readonly acceptedAt: number;
  /** It met its tasks between these two. */
  readonly takenAt: number;
  readonly processedAt: number;
}

function replaysSeen({ handled }: World, { id }: SentEvent): string[] {
  return [...handled.passes].flatMap(([order, { eventId }]) =>
    eventId === id && order !== ulidOf(id) ? [order] : [],
  );
}

export function passesOf(world: World, { events, replays }: Senders): Pass[] {
  const passOf = (event: SentEvent, order: string): Pass => ({
    ...event,
    replay: order !== ulidOf(event.id),
    order,
    acceptedAt: decodeTime(ulidOf(`evt_${order}`)),
    takenAt: world.handled.passes.get(order)?.takenAt ?? Infinity,
    processedAt: world.handled.passes.get(order)?.processedAt ?? Infinity,
  });
  const passes = events.flatMap((event) => {
    const { sentAt, ackedAt } = replays.find(({ eventId = event.id }) => eventId === event.id) ?? event;
    const again = replaysSeen(world, event).map((order) => passOf({ ...event, sentAt, ackedAt }, order));
    return [passOf(event, ulidOf(event.id)), ...again];
  });
  return passes.sort((a, b) => (a.order < b.order ? -1 : 1));
}

/** A delivery names its event, and only its id tells a replay's from the first pass's. */
export function passBehind(
  passes: Pass[],
  id: string,
  eventId: string | null,
  dueAt: number,
): Pass | undefined {
  const own = passes.filter((pass) => pass.id === eventId);
  return (
    own.find(({ order }) => orderedUlid(dueAt, order) === ulidOf(id)) ?? own.find(({ replay }) => !replay)
  );
}

/** A replay takes each event that it was asked for once, however often it is sent under its key. */
export function* replayFaults(world: World, { events, replays }: Senders): Iterable<string> {
  const { skewMs } = world.faults;
  for (const event of events) {
    const replay = replays.find(({ eventId = event.id }) => eventId === event.id);
    const { length } = replaysSeen(world, event);
    const isAsked = replay && (replay.eventId || event.ackedAt + skewMs < replay.sentAt);
    const mayBeAsked = replay && event.sentAt <= replay.ackedAt + skewMs;
    if (length < Number(Boolean(isAsked)) || length > Number(Boolean(mayBeAsked)))
      yield `${event.id} was replayed ${length} times`;
  }
}
