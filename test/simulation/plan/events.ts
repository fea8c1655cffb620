/** The events that are sent, and replayed. */
import { DAY, SECOND } from '../../../lib/model/time/duration.ts';
import { START } from '../world/timeline.ts';
import type { Mood } from './mood.ts';
import { FORKS, type PlannedTask } from './tasks.ts';

/** In a dormant seed, the users come back at this time. */
export const RETURN = START + 60 * DAY;

export interface PlannedEvent {
  readonly number: number;
  readonly name: string;
  /** Goes to `/trigger` of this task, or comes through this source. */
  readonly taskId?: string;
  readonly source?: string;
  readonly forkId?: string;
  readonly forkOnly: boolean;
  /** Whose key sends it with `forkOverwrite`. */
  readonly overwrite?: 'owner' | 'sender';
  /** What the tasks' conditions ask for. */
  readonly wanted: boolean;
  /** The rule makes no request of it. */
  readonly empty: boolean;
  /** The receiver refuses it every time. */
  readonly poison: boolean;
  readonly large: boolean;
}

/** One request: an event, or a batch. */
export interface Sending {
  readonly at: number;
  readonly events: PlannedEvent[];
}

/** No event is replayed twice, so that each execution can be traced to its cause. */
export interface Replay {
  readonly at: number;
  /** Without one, all events are replayed in bulk. */
  readonly number?: number;
}

function eventOf({ random, odds, dormant }: Mood, task: PlannedTask, number: number): PlannedEvent {
  const { id, definition, forks } = task;
  const { source } = definition;
  const forkId = forks && random.chance(0.7) ? random.pick(FORKS) : undefined;
  const hasOptions = forkId !== undefined && !source;
  return {
    number,
    name: `${id}.done`,
    source,
    forkId,
    forkOnly: hasOptions && random.chance(odds.forkOnly),
    overwrite: hasOptions && random.chance(odds.overwrites) ? random.pick(['owner', 'sender']) : undefined,
    wanted: random.chance(0.7),
    empty: Boolean(definition.ruleId) && random.chance(0.25),
    poison: random.chance(odds.poisoned),
    large: random.chance(dormant ? 0.5 : 0.08),
  };
}

export function sendingsOf(mood: Mood, tasks: readonly PlannedTask[]): Sending[] {
  const { random, odds, dormant } = mood;
  const sendings: Sending[] = [];
  let number = 0;
  const burst = (task: PlannedTask, start: number, count: number): void => {
    const { id, definition } = task;
    const trickles = random.chance(odds.trickles);
    for (let [at, left] = [start, count]; left > 0;) {
      at += trickles ? random.between(0, 3000) : random.pick([0, 0, 0, 1, 1, 2, 5, 7]) * SECOND;
      const isBatch = !definition.source && random.chance(odds.batched);
      const length = isBatch ? Math.min(left, random.between(2, Math.max(4, count))) : 1;
      const taskId = !isBatch && !definition.source && random.chance(0.1) ? id : undefined;
      const events = Array.from({ length }, () => ({ ...eventOf(mood, task, number++), taskId }));
      sendings.push({ at: at + random.between(0, 40), events });
      left -= length;
    }
  };
  for (const task of tasks.filter(({ definition }) => definition.eventPattern)) {
    const { concurrency } = task.definition;
    burst(task, START + SECOND, random.between(3, 9) + (concurrency > 2 ? concurrency : 0));
    if (dormant) burst(task, RETURN, 2);
  }
  return sendings;
}

/** Each comes soon after some event, which a debounce may still hold. */
export function replaysOf({ random, odds }: Mood, sendings: readonly Sending[]): Replay[] {
  const early = sendings.filter(({ at }) => at < RETURN);
  if (!early.length || !random.chance(odds.replays)) return [];
  const after = ({ at }: Sending): number =>
    random.pick(early.filter((other) => other.at >= at)).at + random.pick([300, 800, 9000]);
  if (random.chance(0.4)) return [{ at: after(early[0]!) }];
  return early
    .filter(() => random.chance(0.35))
    .map((sending) => ({ at: after(sending), number: sending.events[0]!.number }));
}
