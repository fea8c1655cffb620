/** Finds an event's tasks and forks, a page at a time. A message carries on from each full page. */
import { pageAfter } from '../../aws/query.ts';
import { patternsMatching } from '../../model/contract/pattern.ts';
import { LOG_MESSAGE } from '../../model/deployment/telemetry.ts';
import { ulidOf } from '../../model/stored/ids.ts';
import { partitions, subscriptionPrefix } from '../../model/stored/keys.ts';
import type { EventsMessage, MatchCursor } from '../../model/stored/messages.ts';
import type { Pass } from '../../model/stored/rows/event.ts';
import type { LaneRow } from '../../model/stored/rows/lane.ts';
import { reviveSkipped } from '../executions/revive-skipped.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel, settleAll } from '../invocation/parallel.ts';
import { forkLane, type Lane, laneOf, readLane, readTask } from '../lanes/lane.ts';
import { likelySubscribers, readVersion, subscribers } from '../lanes/subscriptions.ts';
import { isListening, matchesTask, triggersTask } from './audience.ts';
import { offerToFork, offerToTask } from './offer.ts';
import { type OpenEvent, openEvent } from './open.ts';

const LARGE_BYTES = 128 * 1024;

/** Each execution may make its own copy of the body, so a large one goes to fewer lanes at a time. */
function paceOf({ event }: Pass): { limit: number; width: number } {
  return event.size > LARGE_BYTES ? { limit: 20, width: 1 } : { limit: 100, width: 25 };
}

/** A cursor names its place in this list, which depends on the event alone. */
function prefixesOf({ stored: { name = '', source }, options }: OpenEvent): string[] {
  const patterns = patternsMatching(name);
  if (options.eventPatternPrefix) {
    const others = patterns.filter((pattern) => !pattern.startsWith(name));
    return [
      subscriptionPrefix(undefined, name, false),
      ...others.map((each) => subscriptionPrefix(undefined, each, true)),
    ];
  }
  const scopes = source === undefined ? [undefined] : [undefined, source];
  return scopes.flatMap((scope) => patterns.map((pattern) => subscriptionPrefix(scope, pattern, true)));
}

interface Found {
  readonly tasks: readonly Lane[];
  readonly more: readonly MatchCursor[];
}

async function findSubscribed(
  context: Context,
  pass: Pass,
  event: OpenEvent,
  from?: MatchCursor,
): Promise<Found> {
  const { namespace } = pass.event;
  const { limit } = paceOf(pass);
  const prefixes = [...prefixesOf(event).entries()].filter(([index]) => !from || index === from.prefix);
  const reads = new Map<string, Promise<Lane | undefined>>();
  const read = (id: string): Promise<Lane | undefined> => {
    const task = reads.get(id) ?? readTask(context, namespace, id);
    reads.set(id, task);
    return task;
  };
  // The tasks that matched last time are read in the same request as the version that says if they still do.
  const likely = from ? [] : prefixes.flatMap(([, prefix]) => likelySubscribers(context, namespace, prefix));
  const [version] = await Promise.all([readVersion(context, namespace), ...likely.map(read)]);
  const lists = await inParallel(prefixes, async ([index, prefix]) => ({
    prefix: index,
    ...(await subscribers(context, { namespace, prefix, version, limit, after: from?.after })),
  }));
  // A task with several patterns can come up again on another page, which is as harmless as a repeated message.
  const tasks = await Promise.all([...new Set(lists.flatMap(({ taskIds }) => taskIds))].map(read));
  return {
    tasks: tasks.filter((task) => task !== undefined).filter((task) => matchesTask(event, task)),
    more: lists.flatMap(({ prefix, after }) => (after === undefined ? [] : [{ prefix, after }])),
  };
}

async function findTriggered(context: Context, { event }: Pass, taskId: string): Promise<Found> {
  const task = await readTask(context, event.namespace, taskId);
  return { tasks: task && triggersTask(event, task) ? [task] : [], more: [] };
}

export async function matchEvent(context: Context, pass: Pass, from?: MatchCursor): Promise<void> {
  const { id, namespace, name, taskId } = pass.event;
  const event = await openEvent(context, pass.event);
  const found =
    taskId === undefined
      ? await findSubscribed(context, pass, event, from)
      : await findTriggered(context, pass, taskId);
  const tasks = found.tasks.filter((task) => isListening(task, pass));
  context.log.info(LOG_MESSAGE.event, {
    namespace,
    eventId: id,
    taskId,
    eventPattern: name,
    matched: tasks.length,
  });
  await inParallel(tasks, (task) => offerToTask(context, task, pass, event), paceOf(pass).width);
  // After the work, so that a page which fails and comes back does not start a second chain.
  await settleAll(
    found.more.map((cursor) => context.queues.send({ type: 'event', run: pass, from: cursor })),
  );
  if (!from && pass.id === ulidOf(id)) context.meter.count('EventsIn');
}

export async function matchForks(
  context: Context,
  message: Extract<EventsMessage, { type: 'forks' }>,
): Promise<void> {
  const { run: pass, lane } = message;
  const task = await readLane(context, lane);
  if (!task || !isListening(task, pass)) return;
  const { limit, width } = paceOf(pass);
  const [event, { rows, after }] = await Promise.all([
    openEvent(context, pass.event),
    pageAfter<LaneRow>(context, { partition: partitions.forks(lane), limit }, message.after),
  ]);
  await inParallel(
    rows,
    async (row) => offerToFork(context, await forkLane(context, task, row), pass, event),
    width,
  );
  if (after !== undefined) await context.queues.send({ ...message, after });
}

/** An event that one fork may have missed. */
export async function matchFork(
  context: Context,
  { run: pass, lane }: Extract<EventsMessage, { type: 'fork' }>,
): Promise<void> {
  const fork = await readLane(context, lane);
  if (!fork || !isListening(laneOf(context, fork.task), pass)) return;
  await offerToFork(context, fork, pass, await openEvent(context, pass.event));
  await reviveSkipped(context, fork, pass);
}
