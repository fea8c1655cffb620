import { ulidOf } from '../../model/stored/ids.ts';
import type { EventRow, StoredEvent } from '../../model/stored/rows/event.ts';
import type { Context } from '../invocation/context.ts';

export function eventOf(row: EventRow): StoredEvent {
  const { sk, namespace, name, source, contentType, taskId, gen, forkId, size, body, options } = row;
  return { id: sk, namespace, name, source, contentType, taskId, gen, forkId, size, body, options };
}

/**
 * Runs an event through today's tasks. `stamp` is the replay's own ULID: it makes the deliveries new ones, and
 * events that are replayed together keep their order under it.
 */
export function replayEvent(context: Context, row: EventRow, stamp: string): Promise<void> {
  const event = { ...eventOf(row), gen: undefined };
  return context.queues.send({ type: 'event', run: { id: stamp + ulidOf(row.sk), event } });
}
