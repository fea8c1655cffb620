/** What the users did and saw, sorted by lane. The checks know nothing else: they never read a table. */
import type { Definition } from '../plan/definitions.ts';
import type { Arrival } from '../workload/receiver.ts';
import type { Change, Pause, Users } from '../workload/users.ts';
import type { World } from '../world/world.ts';
import { type Pass, passBehind } from './passes.ts';

type Notice = World['services']['notifications'][number];

/** As the API lists it. */
export interface Listed {
  readonly id: string;
  readonly taskId: string;
  readonly forkId: string | null;
  readonly eventId: string | null;
  readonly status: string;
  readonly reason: string | null;
  readonly createdAt: string;
  readonly attemptCount: number;
  readonly eventCount?: number;
}

export interface Delivery extends Listed {
  readonly arrivals: Arrival[];
  /** How often it may have been retried by hand. */
  readonly retried: number;
  readonly cancelled: boolean;
  readonly announced: boolean;
}

export interface Execution {
  readonly id: string;
  readonly dueAt: number;
  readonly eventId: string | null;
  readonly pass: Pass | undefined;
  readonly deliveries: Delivery[];
  readonly arrivals: Arrival[];
}

export interface Batch extends Delivery {
  /** The events for which the API lists it. */
  readonly eventIds: string[];
}

export interface Lane {
  readonly name: string;
  readonly taskId: string;
  readonly forkId: string | null;
  /** The task's changes and this fork's, in order. */
  readonly changes: Change[];
  /** The task's first definition, for the fields that no change touches. */
  readonly settings: Definition;
  /** All of the seed's, in the order of acceptance. */
  readonly passes: Pass[];
  /** Those of batches are not among these, though their deliveries are among the next. */
  readonly executions: Execution[];
  readonly batches: Batch[];
  readonly deliveries: Delivery[];
  readonly arrivals: Arrival[];
  /** Those of the other lanes too. */
  readonly allArrivals: Arrival[];
  /** Its own, and its task's. */
  readonly pauses: Pause[];
  /** The openings and closings of its task's breaker, each once and in order. */
  readonly breakerNews: Notice[];
  /** As the API shows it at the end, unless it is gone. */
  readonly view: any;
  readonly skewMs: number;
  /** No fault has lost or much delayed anything. */
  readonly punctual: boolean;
  readonly indexesLag: boolean;
  /** As in `World`. */
  readonly gaveUp: boolean;
  readonly sweeps: boolean;
}

export interface Observed {
  readonly world: World;
  readonly users: Users;
  readonly arrivals: Arrival[];
  readonly passes: Pass[];
  readonly listed: Listed[];
  /** By delivery, the events for which the API has listed it. */
  readonly listedFor: Map<string, Set<string>>;
}

export function laneOf(observed: Observed, taskId: string, forkId: string | null, view: unknown): Lane {
  const { world, users, passes } = observed;
  const isOwn = (each: Pick<Listed, 'taskId' | 'forkId'>): boolean =>
    each.taskId === taskId && each.forkId === forkId;
  const arrivals = observed.arrivals.filter(isOwn);
  const deliveries = observed.listed.filter(isOwn).map((listed) => ({
    ...listed,
    arrivals: arrivals.filter(({ id }) => id === listed.id),
    retried: [...users.retried, ...users.recovered].filter((id) => id === listed.id || id === taskId).length,
    cancelled: users.cancelled.includes(listed.id),
    announced: world.services.notifications.some(
      ({ type, deliveryId }) => type === 'delivery.failed' && deliveryId === listed.id,
    ),
  }));
  const batches = deliveries
    .filter(({ eventCount }) => eventCount)
    .map((batch) => ({ ...batch, eventIds: [...(observed.listedFor.get(batch.id) ?? [])] }));
  const singles = deliveries.filter(({ eventCount }) => !eventCount);
  const news = world.services.notifications.filter(
    (each) => each.taskId === taskId && each.type.includes('breaker'),
  );
  const executions = [...Map.groupBy(singles, ({ id }) => id.replace(/_\d{3}$/, ''))].map(([id, own]) => {
    const [{ createdAt, eventId }] = own as [Delivery];
    const dueAt = Date.parse(createdAt);
    const pass = passBehind(passes, id, eventId, dueAt);
    return {
      id,
      dueAt,
      eventId,
      pass,
      deliveries: own,
      arrivals: arrivals.filter((each) => each.id.startsWith(id)),
    };
  });
  const changes = users.changes.filter(
    (each) => each.taskId === taskId && (each.forkId ?? forkId) === forkId,
  );
  return {
    name: forkId ? `${taskId}/${forkId}` : taskId,
    taskId,
    forkId,
    changes,
    settings: changes[0]!.definition,
    passes,
    executions: executions.sort((a, b) => a.dueAt - b.dueAt),
    batches,
    deliveries,
    arrivals,
    pauses: users.pauses.filter((each) => each.taskId === taskId && (each.forkId ?? forkId) === forkId),
    breakerNews: [...Map.groupBy(news, ({ type, at }) => type + at).values()].map(([first]) => first!),
    allArrivals: observed.arrivals,
    view,
    skewMs: world.faults.skewMs,
    punctual: world.faults.mild,
    indexesLag: Boolean(world.faults.rates.indexLag),
    gaveUp: world.gaveUp,
    sweeps: world.sweeps,
  };
}
