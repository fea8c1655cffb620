/** Re-arms whatever is overdue, which makes up for any wake-up, schedule or delivery message that was lost. */
import { pages } from '../aws/query.ts';
import { GRACE_MS, sweepTime, wakeTime } from '../model/stored/indexing.ts';
import { SHARDS } from '../model/stored/keys.ts';
import { INDEX, type TableName } from '../model/stored/layout.ts';
import { wakeUpFor } from '../model/stored/messages.ts';
import type { Key, Row } from '../model/stored/rows/row.ts';
import { DAY, MINUTE, SECOND } from '../model/time/duration.ts';
import { type Context, logFault } from './invocation/context.ts';
import { inParallel, settleAll } from './invocation/parallel.ts';
import { renewBodies } from './retention.ts';

const PAGE = 50;
const RESERVE_MS = 15 * SECOND;

/** 1, 4, 16, 64 minutes and so on: a queue that is an hour behind gets four copies of a message, not 60. */
function backoffMs(sweeps: number): number {
  return Math.min(DAY, MINUTE * 4 ** sweeps) - 10 * SECOND;
}

async function visit(context: Context, key: Key): Promise<void> {
  const row = await context.store.get<Row>(key);
  const wakeAt = row && wakeTime(row);
  const now = context.clock.now();
  // The index lags behind the row.
  if (!row || wakeAt === undefined || (row.sweepAt ?? 0) > now) return;
  const { sweeps = 0 } = row;
  const overdue = wakeAt + GRACE_MS <= now;
  if (overdue) {
    await context.queues.send(wakeUpFor(row, wakeAt));
    context.meter.count('Rearmed');
  }
  const renewed = await renewBodies(context, row).then(
    () => true,
    (error: unknown) => logFault(context, error),
  );
  const backOff = overdue || !renewed;
  await context.store.update(key, {
    expression: 'SET #sweepAt = :sweepAt, #sweeps = :sweeps',
    condition: '#rev = :rev',
    values: {
      ':sweepAt': backOff
        ? Math.min(now + backoffMs(sweeps), overdue ? Infinity : wakeAt + GRACE_MS)
        : sweepTime(row, wakeAt, now),
      ':sweeps': backOff ? sweeps + 1 : 0,
      ':rev': row.rev,
    },
  });
}

async function sweepShard(context: Context, table: TableName, partition: string): Promise<void> {
  const index = { table, layout: INDEX.due };
  for await (const rows of pages(context, {
    partition,
    index,
    between: [0, context.clock.now()],
    limit: PAGE,
  })) {
    await inParallel(rows, (row) => visit(context, row), 10);
    if (context.timeLeft() < RESERVE_MS) return;
  }
}

/** What one sweep has no time for is still overdue at the next. */
export async function sweep(context: Context): Promise<void> {
  const tables = ['tasks', 'logs'] as const;
  await settleAll(tables.flatMap((table) => SHARDS.map((shard) => sweepShard(context, table, shard))));
  context.meter.count('Rearmed', 0);
}
