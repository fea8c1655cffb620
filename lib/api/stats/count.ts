/**
 * Counts a period. Whole minutes that have settled come from their stored hours, which are filled as far as there
 * is time. The rest is read from the logs on every call.
 */
import { SETTLED_MS } from '../../engine/counts.ts';
import { type Context, followUp } from '../../engine/invocation/context.ts';
import { inParallel, settleAll } from '../../engine/invocation/parallel.ts';
import type { Cell } from '../../model/stored/rows/counts.ts';
import { HOUR, MINUTE, SECOND } from '../../model/time/duration.ts';
import { floorTo } from './cells.ts';
import { type Job, scan } from './scan.ts';
import { Hour, readHours } from './stored-hour.ts';

/** From the start of a call, until when it reads unfinished deliveries again, reads the logs, and stores its counts. */
const CHECKING_MS = 6 * SECOND;
const READING_MS = 12 * SECOND;
const SAVING_MS = 20 * SECOND;

/** Each reads all the shards side by side. */
const GAPS_AT_ONCE = 2;

export interface Count {
  readonly cells: readonly Cell[];
  readonly complete: boolean;
}

async function countRows(job: Job, from: number, upTo: number): Promise<Count> {
  const scanned = await scan(job, from, upTo);
  const { cells, open } = scanned.counter.all();
  return { cells: [...cells, ...open], complete: scanned.upTo === upTo };
}

/** Hours that lack their end, in runs that one scan can fill. */
function gapsIn(hours: readonly Hour[], upTo: number): Hour[][] {
  const gaps: Hour[][] = [];
  for (const hour of hours.filter((each) => each.upTo < Math.min(upTo, each.start + HOUR))) {
    const gap = gaps.at(-1);
    if (gap?.at(-1)?.start === hour.upTo - HOUR) gap.push(hour);
    else gaps.push([hour]);
  }
  return gaps;
}

async function fill(job: Job, gap: readonly Hour[], end: number): Promise<void> {
  const { counter, upTo } = await scan(
    job,
    gap[0]?.upTo ?? end,
    Math.min(end, (gap.at(-1)?.start ?? end) + HOUR),
  );
  for (const hour of gap) {
    const reached = Math.min(floorTo(MINUTE, upTo), hour.start + HOUR);
    if (reached > hour.upTo) hour.extend(counter.between(hour.upTo, reached), reached);
  }
}

function isPast({ context, startedAt }: Pick<Job, 'context' | 'startedAt'>, ms: number): boolean {
  return context.clock.now() - startedAt > ms;
}

async function countHours(job: Job, from: number, upTo: number): Promise<Count> {
  const rows = await readHours(job, from, upTo);
  const hours: Hour[] = [];
  for (let start = floorTo(HOUR, from); start < upTo; start += HOUR)
    hours.push(new Hour(job, start, rows.get(start)));
  await inParallel(hours, (hour) => hour.load());
  const longestUnchecked = hours.toSorted((a, b) => a.checkedAt - b.checkedAt);
  await inParallel(longestUnchecked, (hour) => hour.check(() => isPast(job, CHECKING_MS)));
  const fillInTime = async (gap: readonly Hour[], index: number): Promise<void> => {
    if (index < GAPS_AT_ONCE || !job.isLate()) await fill(job, gap, upTo);
  };
  await inParallel(gapsIn(hours, upTo).reverse(), fillInTime, GAPS_AT_ONCE);

  const complete = !gapsIn(hours, upTo).length && hours.every(({ isCurrent }) => isCurrent);
  // Empty hours are kept so that they leave no gaps. Those before the first row are one gap at most.
  const first = hours.findIndex((hour) => !hour.isEmpty || rows.has(hour.start));
  await inParallel(first < 0 ? [] : hours.slice(first), async (hour) => {
    if (!isPast(job, SAVING_MS)) await followUp(job.context, hour.save(complete));
  });
  return {
    cells: hours
      .flatMap(({ counted }) => [...counted.cells, ...counted.open])
      .filter(({ minute }) => minute >= from && minute < upTo),
    complete,
  };
}

/** From `from`, and before `upTo`. */
export async function countPeriod(
  context: Context,
  namespace: string,
  from: number,
  upTo: number,
): Promise<Count> {
  const startedAt = context.clock.now();
  const job = { context, namespace, startedAt, isLate: () => isPast({ context, startedAt }, READING_MS) };
  const wholeFrom = floorTo(MINUTE, from + MINUTE - 1);
  const wholeUpTo = floorTo(MINUTE, Math.min(upTo, startedAt - SETTLED_MS));
  if (wholeFrom >= wholeUpTo) return countRows(job, from, upTo);
  const parts = await settleAll([
    countRows(job, from, wholeFrom),
    countHours(job, wholeFrom, wholeUpTo),
    countRows(job, wholeUpTo, upTo),
  ]);
  return { cells: parts.flatMap(({ cells }) => cells), complete: parts.every(({ complete }) => complete) };
}
