/** A task, and what its owner does to it and to its forks. */
import { SECOND } from '../../../lib/model/time/duration.ts';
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

export interface PlannedTask {
  readonly id: string;
  readonly definition: Definition;
  readonly forks: boolean;
  readonly changes: PlannedChange[];
}

type Step = Omit<PlannedChange, 'at'>;

function offAndOn(forkId?: string): Step[] {
  return [
    { verb: 'disable', forkId },
    { verb: 'enable', forkId },
  ];
}

/** No task has these values, so each patch sets the fork apart. */
function forkStepsOf({ random, odds }: Mood, forkId: string): Step[] {
  if (random.chance(odds.switched)) return offAndOn(forkId);
  return random.pick<Step[]>([
    offAndOn(forkId),
    [{ verb: 'disable', forkId }],
    [{ verb: 'delete', forkId }],
    [{ verb: 'patch', forkId, fields: { requestMethod: 'PATCH' } }],
    [{ verb: 'patch', forkId, fields: { requestMethod: 'PATCH', concurrency: 3 } }],
  ]);
}

/** A change, and perhaps the one that undoes it. */
function stepsOf(mood: Mood, { definition, forks }: PlannedTask, at: number): Step[] {
  const { random, odds, long } = mood;
  const { scheduledDate, noAfter, eventPattern, eventDelayDebounce, repeatMax } = definition;
  const patch = (fields: Definition): Step => ({ verb: 'patch', fields });
  if (forks && random.chance(odds.ofFork)) return forkStepsOf(mood, random.pick(FORKS));
  if (random.chance(odds.switched)) return offAndOn();
  if (repeatMax && !scheduledDate && random.chance(odds.recounted))
    return [patch({ repeatMax: null }), patch({ repeatMax })];
  const restart = scheduledDate ? { scheduledDate: startOf(random, at, long && !noAfter) } : {};
  const anew: Step[] = [{ verb: 'delete' }, { verb: 'create', fields: { ...definition, ...restart } }];
  if (random.chance(odds.deleted)) return anew;
  const choices: Step[][] = [
    [patch({ requestMethod: random.pick(['PUT', 'POST']) })],
    [patch({ concurrency: random.pick([true, false, 2, 10]) })],
    [patch(restart)],
    [{ verb: 'put', fields: { ...definition, ...restart } }],
    offAndOn(),
    anew,
  ];
  if (eventPattern) choices.push([patch({ eventPattern: 'other' }), patch({ eventPattern })]);
  if (eventPattern && !eventDelayDebounce) {
    choices.push([patch({ eventDelayValue: random.pick([0, 3]), eventDelayUnit: 'seconds' })]);
  }
  if (definition.ackTimeout)
    choices.push([patch({ pull: !definition.pull }), patch({ pull: definition.pull })]);
  return random.pick(choices);
}

export function taskOf(mood: Mood, id: string): PlannedTask {
  const { random, odds } = mood;
  const definition = definitionOf(mood, id);
  const forks = 'eventPattern' in definition && random.chance(odds.forks);
  // A provider's webhook cannot name a fork in any other way.
  if (forks && (definition.source || random.chance(0.3))) definition.forkIdPath = 'fork';
  if (forks && random.chance(odds.forkTtl)) definition.forkTtl = random.pick(['2s', '5s', '20m']);
  let at = START + random.pick([0, 0, 3]) * SECOND;
  const task: PlannedTask = { id, definition, forks, changes: [{ at, verb: 'create', fields: definition }] };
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
