/** Cuts short the wait for a retry. */
import { pageAfter } from '../../aws/query.ts';
import { CONFLICT } from '../../aws/store.ts';
import { arm } from '../../aws/timers.ts';
import { indexKeys } from '../../model/stored/indexing.ts';
import { INDEX } from '../../model/stored/layout.ts';
import { wakeUpFor } from '../../model/stored/messages.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { hasten } from '../../model/transitions/delivery.ts';
import { type Context, followUp, isRetry } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import type { CleanUp } from '../lanes/clean-up.ts';
import { dropWakeUp } from '../lanes/timed.ts';

const PAGE = 100;

/** Answers the row that it was given, if that is not backing off beyond `dueAt`. */
export async function hastenTo(
  context: Context,
  row: DeliveryRow,
  dueAt: number,
): Promise<DeliveryRow | typeof CONFLICT> {
  if (row.status !== 'PENDING' || row.parked !== undefined || (row.dueAt ?? 0) <= dueAt) return row;
  const saved = await context.store.save(row, hasten(row, dueAt));
  if (!saved) return CONFLICT;
  await followUp(context, arm(context, wakeUpFor(saved, dueAt)));
  await dropWakeUp(context, row, row.dueAt);
  return saved;
}

/** For a page of the deliveries of a lane whose breaker has closed. A `Retry-After` still holds. */
export async function hastenRetrying(context: Context, cleanUp: CleanUp): Promise<string | undefined> {
  const { store, clock } = context;
  const index = { table: 'logs', layout: INDEX.byStatus } as const;
  const request = { partition: indexKeys.retrying(cleanUp), index, limit: PAGE };
  const page = await pageAfter(context, request, cleanUp.after);
  await inParallel(page.rows, (key) =>
    store.contend(key, async () => {
      const row = await store.get<DeliveryRow>(key);
      const after = row && (await hastenTo(context, row, Math.max(clock.now(), row.retryAfter ?? 0)));
      // An earlier try may have died between the write and its message.
      if (row?.dueAt !== undefined && after === row && isRetry(context))
        await arm(context, wakeUpFor(row, row.dueAt));
      return after;
    }),
  );
  return page.after;
}
