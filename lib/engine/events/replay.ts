import { ulidOf } from '../../model/stored/ids.ts';
import { FORMAT } from '../../model/stored/layout.ts';
import type { EventRow, StoredEvent } from '../../model/stored/rows/event.ts';
import type { Context } from '../invocation/context.ts';

export function eventOf(row: EventRow): StoredEvent {
  const { sk, namespace, name, source, contentType, taskId, gen, forkId, size, body, options } = row;
  const v = row.v === FORMAT.first ? undefined : row.v;
  return { id: sk, namespace, name, source, contentType, taskId, gen, forkId, size, body, options, v };
}

/**
 * Runs an event through today's tasks. `stamp` is the replay's own ULID: it makes the deliveries new ones, and
 * events that are replayed together keep their order under it.
 */
export function replayEvent(context: Context, row: EventRow, stamp: string): Promise<void> {
  const event = { ...eventOf(row), gen: undefined };
  return context.queues.send({ type: 'event', run: { id: stamp + ulidOf(row.sk), event } });
}
