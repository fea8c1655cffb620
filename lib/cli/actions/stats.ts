import type { Counts, Stats, StatsFilters } from '../../client/index.ts';
import { DELIVERY_STATUSES } from '../../model/contract/status.ts';
import { DAY, HOUR } from '../../model/time/duration.ts';
import { type Columns, counted, table } from '../output/layout.ts';
import { printResult } from '../output/results.ts';
import { note, progress } from '../output/terminal.ts';
import { addedLater, reportFailure, type Session } from '../session.ts';

interface StatsFlags {
  readonly from?: string;
  readonly to?: string;
  readonly step?: StatsFilters['step'];
  readonly task?: string;
}

type Row = Counts & { readonly name: string };

const MOST_CALLS = 20;
const BUSIEST = 20;

/** One that gives a table of a readable length. */
function stepFor({ from, to }: StatsFlags): StatsFilters['step'] {
  if (from === undefined) return undefined;
  const period = (to === undefined ? Date.now() : Date.parse(to)) - Date.parse(from);
  if (period < 2 * HOUR) return '1m';
  return period < 3 * DAY ? '1h' : '1d';
}

function isEmpty({ events, deliveries }: Counts): boolean {
  return !events && !Object.values(deliveries).some(Boolean);
}

function milliseconds(ms: number | null): string | undefined {
  return ms === null ? undefined : `${ms} ms`;
}

/** Successes and failures always have a column, and any other status where it occurs. */
function countTable(title: string, rows: readonly Row[], { deliveries: all }: Counts): string[] {
  const statuses = DELIVERY_STATUSES.filter(
    (status) => all[status] || ['SUCCEEDED', 'FAILED'].includes(status),
  );
  const columns: Columns<Row> = { [title]: ({ name }) => name, EVENTS: ({ events }) => events };
  for (const status of statuses) columns[status] = ({ deliveries }) => deliveries[status];
  columns.P50 = ({ durationMs }) => milliseconds(durationMs.p50);
  columns.P95 = ({ durationMs }) => milliseconds(durationMs.p95);
  return table(rows, columns);
}

function busiest(title: string, noun: string, rows: readonly Row[], totals: Counts): string[] {
  if (!rows.length) return [];
  const more =
    rows.length > BUSIEST ? [`And ${counted(rows.length - BUSIEST, `more ${noun}`)}, in --json.`] : [];
  return ['', ...countTable(title, rows.slice(0, BUSIEST), totals), ...more];
}

function linesOf({ buckets, totals, byTask, byEvent }: Stats): string[] {
  const first = buckets.findIndex((bucket) => !isEmpty(bucket));
  const times = buckets
    .slice(first)
    .map((each) => ({ ...each, name: each.start.replace(/:00\.000Z$/, 'Z') }));
  const tasks = byTask.map((each) => ({ ...each, name: each.taskId }));
  const names = byEvent.map((each) => ({ ...each, name: each.eventPattern ?? '(no name)' }));
  return [
    ...countTable('TIME', [...times, { ...totals, name: 'Total' }], totals),
    ...busiest('TASK', 'task', tasks, totals),
    ...busiest('EVENT', 'name', names, totals),
  ];
}

export async function stats(session: Session, flags: StatsFlags): Promise<void> {
  const { client, namespace } = session;
  const { from, to, step = stepFor(flags), task: taskId } = flags;
  const read = (): Promise<Stats> => client.getStats({ namespace, from, to, step, taskId });
  let result = await read().catch(addedLater('statistics'));
  for (let calls = 1; !result.complete && calls < MOST_CALLS; calls++) {
    progress(`Counted ${result.totals.events}`);
    result = await read();
  }
  if (session.json || !isEmpty(result.totals)) printResult(session, result, linesOf(result));
  else if (result.complete) {
    const period = `from ${result.buckets[0]?.start} ${to === undefined ? 'on' : `to ${to}`}`;
    note(
      `No ${taskId ? `deliveries of ${taskId}` : 'events or deliveries'} found in the namespace ${namespace} ${period}.`,
    );
  }
  if (!result.complete)
    reportFailure('These counts are not complete. Run this again to get further, or shorten the period.');
}
