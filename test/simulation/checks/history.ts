/** What the users did and saw, sorted by lane. The checks know nothing else: they never read a table. */
import type { Definition } from '../plan/definitions.ts';
import type { Arrival } from '../workload/receiver.ts';
import type { Change, Users } from '../workload/users.ts';
import type { World } from '../world/world.ts';
import { type Pass, passBehind } from './passes.ts';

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
  readonly executions: Execution[];
  readonly deliveries: Delivery[];
  readonly arrivals: Arrival[];
  /** Those of the other lanes too. */
  readonly allArrivals: Arrival[];
  /** As the API shows it at the end, unless it is gone. */
  readonly view: any;
  readonly skewMs: number;
  /** No fault has lost or much delayed anything. */
  readonly punctual: boolean;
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
}

export function laneOf(observed: Observed, taskId: string, forkId: string | null, view: unknown): Lane {
  const { world, users, passes } = observed;
  const isOwn = (each: Pick<Listed, 'taskId' | 'forkId'>): boolean =>
    each.taskId === taskId && each.forkId === forkId;
  const arrivals = observed.arrivals.filter(isOwn);
  const deliveries = observed.listed.filter(isOwn).map((listed) => ({
    ...listed,
    arrivals: arrivals.filter(({ id }) => id === listed.id),
    retried: users.retried.filter((id) => id === listed.id).length,
    cancelled: users.cancelled.includes(listed.id),
    announced: world.services.notifications.some(({ deliveryId }) => deliveryId === listed.id),
  }));
  const executions = [...Map.groupBy(deliveries, ({ id }) => id.replace(/_\d{3}$/, ''))].map(([id, own]) => {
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
    deliveries,
    arrivals,
    allArrivals: observed.arrivals,
    view,
    skewMs: world.faults.skewMs,
    punctual: world.faults.mild,
    gaveUp: world.gaveUp,
    sweeps: world.sweeps,
  };
}
