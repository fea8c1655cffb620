import { sleepOut } from '../../aws/timers.ts';
import type { LogIds } from '../../model/deployment/telemetry.ts';
import { namesOfTask } from '../../model/stored/keys.ts';
import { decodeMessage, type Message } from '../../model/stored/messages.ts';
import type { Consumer } from './consume.ts';
import type { Context } from './context.ts';

function idsOf(message: Message): Partial<LogIds> {
  if ('key' in message) return namesOfTask(message.key);
  const event = 'run' in message ? message.run.event : undefined;
  const { namespace, taskId, forkId } = 'lane' in message ? message.lane : message.run.event;
  return {
    namespace,
    taskId,
    forkId,
    eventId: event?.id,
    deliveryId: 'id' in message ? message.id : undefined,
  };
}

/** A consumer of our own queues. */
export function consumerOf<T extends Message>(
  handle: (context: Context, message: T) => Promise<void>,
): Consumer {
  return {
    async handle(context, { body }) {
      const message = decodeMessage(body);
      // Before any row is read, so that a change made in the last moment still counts.
      if ('at' in message) await sleepOut(context, message);
      await handle(message.tried ? { ...context, receives: context.receives + 1 } : context, message as T);
    },
    idsOf(_context, { body }) {
      try {
        return idsOf(decodeMessage(body));
      } catch {
        return {};
      }
    },
  };
}
