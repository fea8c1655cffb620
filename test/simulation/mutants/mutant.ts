/** A guard that the engine relies on. With it taken out, the simulation must fail. */
import type { PlannedEvent } from '../plan/events.ts';
import type { Plan } from '../plan/plan.ts';
import type { PlannedChange, PlannedTask } from '../plan/tasks.ts';
import type { Faults } from '../world/faults.ts';

/** One task of a seed, with its events in the order that they are sent. */
export interface Scene extends PlannedTask {
  readonly events: (PlannedEvent & { readonly at: number })[];
  readonly plan: Plan;
  readonly faults: Pick<Faults, 'mild' | 'rates' | 'slowKind'>;
}

export interface Mutant {
  readonly name: string;
  readonly file: string;
  readonly guard: string;
  readonly without: string;
  /** The promise that must be seen to break. */
  readonly breaks: number;
  /** Seeds without such a scene are passed over, which costs next to nothing. */
  readonly needs: (scene: Scene) => unknown;
  /** Seeds that have caught it, which are tried first. */
  readonly seeds: readonly number[];
  /** It takes a narrow race or a long run, so after a change of the engine the search can take minutes. */
  readonly rare?: true;
}

export function mutate({ name, file, guard, without }: Mutant, source: string): string {
  const pieces = source.split(guard);
  if (pieces.length !== 2)
    throw new Error(`The mutant ${name} needs "${guard}" to be in ${file} exactly once`);
  return pieces.join(without);
}

/** Each of its events executes at once. */
export function isPrompt({ definition }: Scene): boolean {
  const { eventPattern, eventDelayValue, repeatMax, noAfter, conditionFilter } = definition;
  return eventPattern && !eventDelayValue && !repeatMax && !noAfter && !conditionFilter;
}

export function isPlain(scene: Scene): boolean {
  return isPrompt(scene) && !scene.definition.pull;
}

/** It is there before its first event, and nobody changes it. */
export function isLeftAlone({ changes, events }: Scene): boolean {
  return changes.length === 1 && events.every(({ at }) => at > changes[0]!.at);
}

export function hasChange({ changes }: Scene, test: (change: PlannedChange) => unknown): boolean {
  return changes.some(test);
}

/** Whether the two events are sent in this order, and within this time. */
export function hasPair(
  { events }: Scene,
  withinMs: number,
  test: (first: PlannedEvent, second: PlannedEvent) => unknown,
): boolean {
  return events.some((first, index) =>
    events.slice(index + 1).some((second) => second.at - first.at <= withinMs && test(first, second)),
  );
}

/** The most of its events that one request sends. */
export function largestBatch({ events }: Scene): number {
  return Math.max(0, ...[...Map.groupBy(events, ({ at }) => at).values()].map(({ length }) => length));
}

export function crashes({ faults }: Scene): boolean {
  return Boolean(faults.rates.crashBefore && faults.rates.crashAfter);
}

/** Half of the writes of this kind of item are slow. */
export function writesSlowly({ faults }: Scene, kind: string): boolean {
  return faults.slowKind === kind && faults.rates.slowWrite === 0.5;
}
