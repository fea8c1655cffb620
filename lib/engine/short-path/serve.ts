/**
 * The direct queue: trigger's steps and then the attempt, in one invocation of the delivery function. Whatever turns
 * out not to be simple is handed to trigger.
 *
 * A delivery that can start at once is made already claimed, and stays out of the due index. Its timer is the message
 * in hand, which is deleted only once the attempt has been recorded.
 */
import { timeOfUlid } from '../../model/stored/ids.ts';
import { namesOfTask } from '../../model/stored/keys.ts';
import type { DirectMessage, EventMessage, LaneWakeUp } from '../../model/stored/messages.ts';
import { MINUTE } from '../../model/time/duration.ts';
import { findTasks, offerToTasks } from '../events/match.ts';
import { openEvent } from '../events/open.ts';
import { mayHaveChanged } from '../executions/repeated-event.ts';
import { wakeLane } from '../executions/schedule.ts';
import { type Context, isRetry } from '../invocation/context.ts';
import { settleAll } from '../invocation/parallel.ts';
import { type Lane, readTask } from '../lanes/lane.ts';
import { settledState } from '../lanes/state.ts';
import { readNamespaceSecret } from '../secrets.ts';
import { carrying } from './carry.ts';
import { mend } from './mend.ts';
import { isSimpleEvent, isSimpleTask, isSimpleTimer, MAX_TASKS } from './simple.ts';

/** A redriven message counts its receives anew. Using them up took it at least an hour. */
const MAYBE_REDRIVEN_MS = 45 * MINUTE;

function handToTrigger(context: Context, message: DirectMessage): Promise<void> {
  return context.queues.send({ ...message, direct: undefined, tried: isRetry(context) || undefined });
}

/** For a message that may have been worked on before. */
async function startOver(context: Context, message: DirectMessage): Promise<void> {
  await settleAll([handToTrigger(context, message), mend(context, message)]);
}

async function serveEvent(context: Context, message: EventMessage): Promise<void> {
  const { run: pass } = message;
  if (context.clock.now() - timeOfUlid(pass.id) > MAYBE_REDRIVEN_MS) return startOver(context, message);
  const event = await openEvent(context, pass.event);
  const [found, secret] = await Promise.all([
    findTasks(context, message, event),
    readNamespaceSecret(context, pass.event.namespace),
  ]);
  const { tasks, more } = found;
  const isSimple = (task: Lane): boolean => isSimpleTask(task) && !mayHaveChanged(task, pass);
  const isFew = !more.length && tasks.length <= MAX_TASKS;
  if (!isFew || !tasks.every(isSimple) || !isSimpleEvent(pass.event, event.options))
    return handToTrigger(context, message);
  await carrying(context, { tasks, secret }, (carrier) => offerToTasks(carrier, message, event, found));
}

async function serveTimer(context: Context, message: LaneWakeUp): Promise<void> {
  const { key, at, direct: gen } = message;
  const { namespace, taskId } = namesOfTask(key);
  const now = context.clock.now();
  const [task, secret] = await Promise.all([
    readTask(context, namespace, taskId),
    at <= now ? readNamespaceSecret(context, namespace) : undefined,
  ]);
  if (!task) return mend(context, message);
  const { dueAt, retiring } = settledState(context, task);
  // `mend` can find no other occurrence than the one that the message names.
  if (task.ref.gen !== gen || dueAt !== at || retiring || !isSimpleTimer(task))
    return startOver(context, message);
  await carrying(context, { tasks: [task], secret }, (carrier) => wakeLane(carrier, task, at, now));
}

export function serveDirect(context: Context, message: DirectMessage): Promise<void> {
  if (isRetry(context)) return startOver(context, message);
  return message.type === 'event' ? serveEvent(context, message) : serveTimer(context, message);
}
