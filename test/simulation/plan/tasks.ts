/** A task, and what its owner does to it and to its forks. */
import { DAY, SECOND } from '../../../lib/model/time/duration.ts';
import { START } from '../world/timeline.ts';
import { type Definition, definitionOf, startOf } from './definitions.ts';
import type { Mood } from './mood.ts';

export const FORKS = ['a', 'b'];

export interface PlannedChange {
  readonly at: number;
  readonly verb: 'create' | 'put' | 'patch' | 'disable' | 'enable' | 'delete';
  readonly forkId?: string;
  readonly fields?: Definition;
}

export interface PlannedPause {
  readonly at: number;
  readonly forMs: number;
  readonly forkId?: string;
}

export interface PlannedTask {
  readonly id: string;
  readonly definition: Definition;
  readonly forks: boolean;
  readonly changes: PlannedChange[];
  readonly pauses: PlannedPause[];
}

type Step = Omit<PlannedChange, 'at'>;

function offAndOn(forkId?: string): Step[] {
  return [
    { verb: 'disable', forkId },
    { verb: 'enable', forkId },
  ];
}

/** No task has these values, so each patch sets the fork apart. */
function forkStepsOf({ random, odds }: Mood, forkId: string, ordered: boolean): Step[] {
  if (random.chance(odds.switched)) return offAndOn(forkId);
  return random.pick<Step[]>([
    offAndOn(forkId),
    [{ verb: 'disable', forkId }],
    [{ verb: 'delete', forkId }],
    [{ verb: 'patch', forkId, fields: { requestMethod: 'PATCH' } }],
    [{ verb: 'patch', forkId, fields: { requestMethod: 'PATCH', ...(!ordered && { concurrency: 3 }) } }],
  ]);
}

/** A change, and perhaps the one that undoes it. */
function stepsOf(mood: Mood, { definition, forks }: PlannedTask, at: number): Step[] {
  const { random, odds, long } = mood;
  const { scheduledDate, noAfter, eventPattern, eventDelayDebounce, repeatMax, ordered, batch } = definition;
  const patch = (fields: Definition): Step => ({ verb: 'patch', fields });
  if (forks && random.chance(odds.ofFork)) return forkStepsOf(mood, random.pick(FORKS), ordered);
  const toggle = random.pick(['ordered', 'batch', 'breaker'].filter((name) => definition[name]));
  if (toggle && random.chance(odds.toggled)) {
    const [off, on] =
      toggle === 'ordered' ? [{ concurrency: random.pick([true, false, 2]) }, { concurrency: false }] : [];
    return [patch({ [toggle]: null, ...off }), patch({ [toggle]: definition[toggle], ...on })];
  }
  if (random.chance(odds.switched)) return offAndOn();
  if (repeatMax && !scheduledDate && random.chance(odds.recounted))
    return [patch({ repeatMax: null }), patch({ repeatMax })];
  const restart = scheduledDate ? { scheduledDate: startOf(random, at, long && !noAfter) } : {};
  const anew: Step[] = [{ verb: 'delete' }, { verb: 'create', fields: { ...definition, ...restart } }];
  if (random.chance(odds.deleted)) return anew;
  const choices: Step[][] = [
    [patch({ requestMethod: random.pick(['PUT', 'POST']) })],
    [patch(restart)],
    [{ verb: 'put', fields: { ...definition, ...restart } }],
    offAndOn(),
    anew,
  ];
  if (!ordered) choices.push([patch({ concurrency: random.pick([true, false, 2, 10]) })]);
  if (eventPattern) choices.push([patch({ eventPattern: 'other' }), patch({ eventPattern })]);
  if (eventPattern && !eventDelayDebounce && !ordered && !batch) {
    choices.push([patch({ eventDelayValue: random.pick([0, 3]), eventDelayUnit: 'seconds' })]);
  }
  if (definition.ackTimeout)
    choices.push([patch({ pull: !definition.pull }), patch({ pull: definition.pull })]);
  return random.pick(choices);
}

/** One after the other, and each of the task or of one fork. */
function pausesOf({ random, odds, dormant }: Mood, forks: boolean, from: number): PlannedPause[] {
  let end = from;
  return Array.from({ length: random.chance(odds.paused) ? random.between(1, 2) : 0 }, (_, index) => {
    const at = end + random.between(0, 4) * SECOND + random.between(0, 300);
    const forMs = dormant && !index ? 50 * DAY : random.pick([50, SECOND, 5 * SECOND, 40 * SECOND]);
    end = at + (dormant ? 0 : forMs);
    return { at, forMs, forkId: forks && random.chance(0.4) ? random.pick(FORKS) : undefined };
  }).slice(0, dormant ? 1 : 2);
}

export function taskOf(mood: Mood, id: string): PlannedTask {
  const { random, odds } = mood;
  const definition = definitionOf(mood, id);
  const forks = 'eventPattern' in definition && random.chance(odds.forks);
  // A provider's webhook cannot name a fork in any other way.
  if (forks && (definition.source || random.chance(0.3))) definition.forkIdPath = 'fork';
  if (forks && random.chance(odds.forkTtl)) definition.forkTtl = random.pick(['2s', '5s', '20m']);
  let at = START + random.pick([0, 0, 3]) * SECOND;
  const changes: PlannedChange[] = [{ at, verb: 'create', fields: definition }];
  const task: PlannedTask = { id, definition, forks, changes, pauses: pausesOf(mood, forks, at) };
  for (let left = random.chance(odds.changed) ? random.between(1, 3) : 0; left > 0; left--) {
    at += random.between(1, 5) * SECOND;
    const steps = stepsOf(mood, task, at);
    for (const step of left === 1 && random.chance(0.2) ? steps.slice(0, 1) : steps) {
      // Mostly as an event is accepted, and sometimes as it is being delivered.
      task.changes.push({ ...step, at: at + Math.floor(500 * random.fraction() ** 3) });
      at += random.pick([0, 0, 1, 4]) * SECOND;
    }
  }
  return task;
}
