import * as z from 'zod';
import { invalidField } from '../../model/contract/errors.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { statsFilters, STEP_MS } from '../../model/contract/stats-schema.ts';
import type { Cell } from '../../model/stored/rows/counts.ts';
import { DAY } from '../../model/time/duration.ts';
import { isoTime } from '../../model/time/time.ts';
import { N, route } from '../route.ts';
import { countsOf, floorTo } from '../stats/cells.ts';
import { countPeriod } from '../stats/count.ts';

const USUAL_BUCKETS = 24;
/** A day by the minute, with room for its ends. */
const MAX_BUCKETS = 1500;
const MAX_DAYS = 400;
const MAX_GROUPS = 1000;

type Counts = Reply<'Stats'>['totals'];

function checkPeriod(from: number, to: number, stepMs: number): void {
  if (to < from) throw invalidField('to', 'must not be before from');
  if (to - from > MAX_DAYS * DAY) throw invalidField('from', `must be at most ${MAX_DAYS} days before to`);
  const buckets = (floorTo(stepMs, to) - floorTo(stepMs, from)) / stepMs + 1;
  if (buckets > MAX_BUCKETS)
    throw invalidField(
      'step',
      `makes ${buckets} buckets, and may make at most ${MAX_BUCKETS}: take a longer step or a shorter period`,
    );
}

function busiest<Group extends Counts>(groups: readonly Group[]): Group[] {
  const sizeOf = ({ events, deliveries }: Counts): number =>
    Math.max(
      events,
      Object.values(deliveries).reduce((sum, count) => sum + count),
    );
  return groups.toSorted((a, b) => sizeOf(b) - sizeOf(a)).slice(0, MAX_GROUPS);
}

function groupsOf<Name>(cells: readonly Cell[], nameOf: (cell: Cell) => Name): [Name, Cell[]][] {
  return [...Map.groupBy(cells, nameOf)].sort(([a], [b]) => String(a).localeCompare(String(b), 'en'));
}

export const statsRoute = route({
  name: 'getStats',
  method: 'GET',
  path: `${N}/stats`,
  summary: "Count the namespace's events and deliveries over time",
  access: 'read',
  query: z.strictObject(statsFilters),
  reply: 'Stats',
  async handle(context, { namespace, query }) {
    const { taskId, step = '1h' } = query;
    const stepMs = STEP_MS[step];
    // To the end of the present bucket, since the clocks that date the rows can be ahead of this one.
    const to = query.to ?? floorTo(stepMs, context.clock.now()) + stepMs - 1;
    const from = Math.max(0, query.from ?? floorTo(stepMs, to) - (USUAL_BUCKETS - 1) * stepMs);
    if (query.to === undefined && from > to) throw invalidField('from', 'must not be in the future');
    checkPeriod(from, to, stepMs);

    const counted = await countPeriod(context, namespace, from, to + 1);
    const ofOneTask = taskId !== undefined;
    const cells = counted.cells.filter((cell) => !ofOneTask || cell.taskId === taskId);
    const byStart = Map.groupBy(cells, ({ minute }) => floorTo(stepMs, minute));
    const buckets: Reply<'Stats'>['buckets'] = [];
    for (let start = floorTo(stepMs, from); start <= to; start += stepMs)
      buckets.push({ start: isoTime(start), ...countsOf(byStart.get(start) ?? [], ofOneTask) });
    const byTask = groupsOf(cells, (cell) => cell.taskId).flatMap(([id, own]) =>
      id === undefined ? [] : [{ taskId: id, ...countsOf(own, true) }],
    );
    const byEvent = groupsOf(cells, ({ name }) => name ?? null).map(([eventPattern, own]) => ({
      eventPattern,
      ...countsOf(own, ofOneTask),
    }));
    const totals = countsOf(cells, ofOneTask);
    return {
      buckets,
      totals,
      byTask: busiest(byTask),
      byEvent: busiest(byEvent),
      complete: counted.complete,
    };
  },
});
