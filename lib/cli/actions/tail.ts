/** Lists lag behind writes, so each poll goes back over ground that earlier ones covered. */
import {
  type Delivery,
  type HookwheelClient,
  NotFoundError,
  type StoredEvent,
  stringifyJson,
} from '../../client/index.ts';
import { isFinished } from '../../model/contract/status.ts';
import { SECOND } from '../../model/time/duration.ts';
import { interruption, keepGoing, pause } from '../interruption.ts';
import { batchOf, laneOf, latestOutcome } from '../output/delivery.ts';
import { toTheSecond } from '../output/layout.ts';
import { LARGEST_PAGE } from '../output/results.ts';
import { note, print } from '../output/terminal.ts';
import { clockOffsetMs } from '../server-clock.ts';
import type { Session } from '../session.ts';

interface TailFlags {
  readonly task?: string;
  /** A time, or milliseconds ago. */
  readonly from?: Date | number;
  readonly interval: number;
}

type Item = (StoredEvent & { kind: 'event' }) | (Delivery & { kind: 'delivery' });

const OVERLAP_MS = 30 * SECOND;
/** Unfinished deliveries that have left the overlap are read one by one, this many in a poll. */
const FOLLOWED_PER_POLL = 20;

function stateOf(item: Item): string {
  return item.kind === 'event' ? '' : `${item.status} ${item.attemptCount}`;
}

function lineOf(item: Item): string {
  if (item.kind === 'event')
    return `${toTheSecond(item.createdAt)}  event      ${item.id}  ${item.eventPattern ?? `for ${item.taskId}`}`;
  const { id, status, attempts, attemptCount, createdAt } = item;
  const outcome = [attemptCount && `attempt ${attemptCount}`, latestOutcome(item)].filter(Boolean).join(': ');
  const time = toTheSecond(attempts.at(-1)?.startedAt ?? createdAt);
  return [time, status.padEnd(9), id, laneOf(item), batchOf(item), outcome].filter(Boolean).join('  ');
}

async function* listed(
  client: HookwheelClient,
  namespace: string,
  from: number,
  taskId: string | undefined,
): AsyncGenerator<Item> {
  const range = { namespace, from: new Date(from), order: 'asc', limit: LARGEST_PAGE } as const;
  if (taskId === undefined)
    for await (const event of client.fetchEvents(range)) yield { kind: 'event', ...event };
  for await (const delivery of client.fetchLogs({ ...range, taskId }))
    yield { kind: 'delivery', ...delivery };
}

export async function tail(session: Session, flags: TailFlags): Promise<void> {
  const { namespace, json } = session;
  const offset = await clockOffsetMs(session.client);
  const now = (): number => Date.now() + offset;
  const start = flags.from instanceof Date ? flags.from.getTime() : Math.max(0, now() - (flags.from ?? 0));
  const signal = interruption();
  const client = session.client.with({ signal, retries: 0 });
  const seen = new Map<string, Item>();

  const show = (item: Item): void => {
    const before = seen.get(item.id);
    // To the back, so that the unfinished are followed in turn.
    seen.delete(item.id);
    seen.set(item.id, item);
    if (!before || stateOf(before) !== stateOf(item)) print(json ? stringifyJson(item) : lineOf(item));
  };

  const followOlder = async (from: number): Promise<void> => {
    const due: string[] = [];
    for (const item of seen.values()) {
      if (Date.parse(item.createdAt) >= from) continue;
      if (item.kind === 'event' || isFinished(item.status)) seen.delete(item.id);
      else if (item.dueAt === null || Date.parse(item.dueAt) <= now()) due.push(item.id);
    }
    for (const id of due.slice(0, FOLLOWED_PER_POLL)) {
      try {
        show({ kind: 'delivery', ...(await client.getDelivery({ namespace, id })) });
      } catch (error) {
        if (!(error instanceof NotFoundError)) throw error;
        seen.delete(id);
      }
    }
  };

  note(`Watching the namespace ${namespace}. Ctrl-C stops.`);
  let from = start;
  await keepGoing(signal, async () => {
    const polledAt = now();
    for await (const item of listed(client, namespace, from, flags.task)) show(item);
    from = Math.max(from, polledAt - OVERLAP_MS);
    await followOlder(from);
    await pause(flags.interval, signal);
  });
}
