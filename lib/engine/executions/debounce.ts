/** A lane's debounce window: lets events in, closes it when its time is up, and fires it. */
import { CONFLICT } from '../../aws/store.ts';
import { type DelaySettings } from '../../model/contract/definition.ts';
import { timeOfUlid } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import type { Pass } from '../../model/stored/rows/event.ts';
import type { Firing, SubtaskRow } from '../../model/stored/rows/execution.ts';
import type { Key } from '../../model/stored/rows/row.ts';
import { parseDuration } from '../../model/time/duration.ts';
import { delayOf } from '../../model/time/schedule.ts';
import { close, enter, finishFiring, isOutdated, superseded } from '../../model/transitions/window.ts';
import { cancelExecution } from '../deliveries/cancel.ts';
import { openEvent } from '../events/open.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import { noteUse } from '../lanes/forks.ts';
import { type Lane, readLane, wants, workOf } from '../lanes/lane.ts';
import { rearmOnRetry, saveTimed } from '../lanes/timed.ts';
import { execute } from './execute.ts';
import { afterWaiting } from './repeated-event.ts';
import { endedTtl } from './subtasks.ts';

export async function debounce(
  context: Context,
  lane: Lane,
  pass: Pass,
  timing: DelaySettings,
): Promise<void> {
  const key = keys.window(lane.ref);
  const acceptedAt = timeOfUlid(pass.id);
  const tryToEnter = async (): Promise<'entered' | 'overdue' | typeof CONFLICT> => {
    const row = await context.store.get<SubtaskRow>(key);
    const now = context.clock.now();
    const open = row?.waiting && wants(lane, row) ? row : undefined;
    const isOverdue = open !== undefined && (open.dueAt ?? 0) <= Math.min(now, acceptedAt);
    if (row && isOutdated(row, pass, isOverdue ? undefined : open?.waiting)) {
      await rearmOnRetry(context, row);
      return 'entered';
    }
    if (isOverdue) return 'overdue';
    // From now, so that a burst which sat in a backlog is still one window.
    const from = Math.max(now, acceptedAt);
    const createdAt = open?.createdAt ?? from;
    const maxWait =
      timing.eventDelayMaxWait === undefined ? Infinity : parseDuration(timing.eventDelayMaxWait);
    const dueAt = Math.min(from + delayOf(timing), createdAt + maxWait);
    const next = enter(row, pass, { ...key, ...workOf(lane, pass.id), createdAt, dueAt });
    return (await saveTimed(context, row, next)) ? 'entered' : CONFLICT;
  };
  // The window's time was up before this event was accepted, and only its wake-up is late.
  while ((await context.store.contend(key, tryToEnter)) === 'overdue') await wakeWindow(context, key);
}

/** Closes the window if its time is up, and answers the row if it has a firing to finish. */
function closeIfDue(
  context: Context,
  key: Key,
  consumed: number | undefined,
): Promise<SubtaskRow | undefined> {
  return context.store.contend(key, async () => {
    const row = await context.store.get<SubtaskRow>(key);
    if (!row || row.firing) return row;
    const { waiting: pass, dueAt } = row;
    if (!pass || dueAt === undefined) return undefined;
    if (dueAt <= context.clock.now())
      return (await context.store.save(row, close(row, pass, dueAt))) ?? CONFLICT;
    if (row.armedAt === consumed)
      return (await saveTimed(context, row, row, consumed)) ? undefined : CONFLICT;
    await rearmOnRetry(context, row);
    return undefined;
  });
}

async function fire(context: Context, row: SubtaskRow, firing: Firing): Promise<string | undefined> {
  const lane = await readLane(context, row);
  const { run: pass, at, epoch } = firing;
  if (!wants(lane, { epoch, cause: pass.id })) return undefined;
  const cancel = (id: string): Promise<void> => cancelExecution(context, row.namespace, id, 'superseded');
  return execute(context, (await noteUse(context, lane)) ?? lane, {
    ...(await afterWaiting(context, lane, pass, at)),
    event: await openEvent(context, pass.event),
    beforeSending: () => inParallel(superseded(row, firing), cancel),
  });
}

export async function wakeWindow(context: Context, key: Key, at?: number): Promise<void> {
  const closed = await closeIfDue(context, key, at);
  const firing = closed?.firing;
  if (!firing) return;
  const sent = await fire(context, closed, firing);
  await context.store.contend(key, async () => {
    const row = await context.store.get<SubtaskRow>(key);
    if (row?.firing?.run.id !== firing.run.id) return undefined;
    // Whatever was armed was for the window that has fired.
    const saved = await saveTimed(context, row, finishFiring(row, sent, endedTtl(context)), row.armedAt);
    return saved ? undefined : CONFLICT;
  });
}
