/** The check for deliveries that are late, and are not held by anything that another check reports. */
import pLimit from 'p-limit';
import type { Delivery, Task } from '../../client/index.ts';
import { MINUTE } from '../../model/time/duration.ts';
import { unlessGone } from '../actions/left-behind.ts';
import { laneOf } from '../output/delivery.ts';
import type { Session } from '../session.ts';
import { LOOKED_AT, named, ok, type Verdict, warn } from './verdict.ts';

const OVERDUE_MS = 5 * MINUTE;
const READS_AT_ONCE = 8;

function isHeld({ status, ordered, pausedAt, breakerState }: Task): boolean {
  return Boolean(pausedAt ?? breakerState) || (status === 'MAX-ERRORS-REACHED' && ordered === true);
}

function dueTime({ dueAt, createdAt }: Delivery): number {
  return Date.parse(dueAt ?? createdAt);
}

interface Line {
  readonly first: Delivery;
  readonly isLate: boolean;
  /** The delivery that is backing off, if others have waited long behind it or are going to. */
  readonly head: Delivery | undefined;
}

function suspectLines(pending: readonly Delivery[], now: number): Line[] {
  const lanes = new Map<string, [Delivery, ...Delivery[]]>();
  for (const each of pending) lanes.set(laneOf(each), [each, ...(lanes.get(laneOf(each)) ?? [])]);
  return [...lanes.values()].flatMap((line) => {
    const isLate = line.some((each) => dueTime(each) < now - OVERDUE_MS);
    const soon = isLate ? now : now + OVERDUE_MS;
    const hasWaiter = line.some(({ attemptCount }) => !attemptCount);
    const head = hasWaiter ? line.find((each) => each.attemptCount && dueTime(each) > soon) : undefined;
    return isLate || head ? [{ first: line[0], isLate, head }] : [];
  });
}

export async function backlog({ client, namespace }: Session, now: number): Promise<Verdict> {
  const { items } = await client.fetchLogs({ namespace, status: 'PENDING', order: 'asc', limit: LOOKED_AT });
  const lines = await pLimit(READS_AT_ONCE).map(suspectLines(items, now), async (line) => {
    const { taskId: id, forkId } = line.first;
    return { ...line, task: await client.getTask({ namespace, id, forkId }).catch(unlessGone) };
  });
  const stuck: string[] = [];
  const late: string[] = [];
  for (const { task, head, isLate } of lines) {
    if (!task || isHeld(task)) continue;
    if (task.ordered && head) stuck.push(`${laneOf(head)} behind ${head.id}`);
    else if (isLate) late.push(task.id);
  }
  const details = [
    stuck.length &&
      `Ordered deliveries wait for one that is failing (${named(stuck)}): "deliveries show" says why, "deliveries retry --now" tries it again, and "deliveries cancel" passes over it`,
    late.length &&
      `Deliveries of ${named(late)} are over 5 minutes late: look for an absent consumer, a tight concurrency or rateLimit, or an alarm`,
  ].filter(Boolean);
  if (details.length) return warn(details.join('. '));
  const held = lines.some(({ isLate }) => isLate) ? ', or are held by a pause, a breaker or a halt' : '';
  return ok(`The oldest pending deliveries are on time${held}`);
}
