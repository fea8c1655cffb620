/** What holds a pending delivery up. It is worked out when somebody asks, so waiting costs no write. */
import { query } from '../../aws/query.ts';
import type { Store } from '../../aws/store.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { type Lane, readLane, wants } from '../../engine/lanes/lane.ts';
import { gateOf } from '../../engine/line/gate.ts';
import { readSlot } from '../../engine/line/slot.ts';
import type { WaitingFor } from '../../model/contract/status.ts';
import { laneId, partitions } from '../../model/stored/keys.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { EntryRow } from '../../model/stored/rows/slot.ts';
import { isFull } from '../../model/transitions/slot.ts';

/** Reads each lane's answer once in an invocation, however many of its deliveries a list has. */
function oncePerLane<T>(read: (context: Context, ref: LaneRef) => Promise<T>): typeof read {
  const known = new WeakMap<Store, Map<string, Promise<T>>>();
  return (context, ref) => {
    const answers = known.get(context.store) ?? new Map<string, Promise<T>>();
    const answer = answers.get(laneId(ref)) ?? read(context, ref);
    known.set(context.store, answers.set(laneId(ref), answer));
    return answer;
  };
}

const laneOf = oncePerLane(readLane);

const headOf = oncePerLane(async (context, ref) => {
  const { rows } = await query<EntryRow>(context, { partition: partitions.parked(ref), limit: 1 });
  return rows[0]?.deliveryId;
});

const holdsOf = oncePerLane(async (context, ref) =>
  (await readSlot(context, ref)).holds.filter(({ until }) => until > context.clock.now()),
);

/** The limit that keeps a delivery in its line. A lane with both has its seats taken first. */
async function limitOf(context: Context, { ref, settings }: Lane, id: string): Promise<WaitingFor | null> {
  const isPaced = settings.rateLimit !== undefined;
  if (settings.concurrency === true) return isPaced ? 'RATE_LIMIT' : null;
  const others = (await holdsOf(context, ref)).filter(({ deliveryId }) => deliveryId !== id);
  return isFull(settings, others) ? 'SLOT' : isPaced ? 'RATE_LIMIT' : null;
}

export async function waitingFor(context: Context, row: DeliveryRow): Promise<WaitingFor | null> {
  const lane = row.status === 'PENDING' ? await laneOf(context, row) : undefined;
  if (!wants(lane, row)) return null;
  const gate = gateOf(lane);
  // A halt shuts an ordered line, to keep its order.
  if (gate === 'shut') return lane.paused ? 'PAUSE' : 'ORDER';
  if (gate === 'probe') return 'BREAKER';
  if (row.last && (row.dueAt ?? 0) > context.clock.now()) return 'BACKOFF';
  if (lane.settings.ordered && ((await headOf(context, row)) ?? row.sk) !== row.sk) return 'ORDER';
  const limit = await limitOf(context, lane, row.sk);
  if (gate === 'pull') return limit === 'SLOT' ? limit : 'CONSUMER';
  return limit ?? (row.parked === undefined ? null : 'SLOT');
}
