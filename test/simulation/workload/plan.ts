/** What a seed's users will do. Times fall on a coarse grid, so that events, changes and timers collide. */
import { MINUTE, SECOND } from '../../../lib/model/time/duration.ts';
import { Random } from '../world/random.ts';
import { RULE } from '../world/rule-threads.ts';
import { START } from '../world/timeline.ts';

export const FORKS = ['a', 'b'];

export type Definition = Record<string, any>;

export interface PlannedChange {
  readonly at: number;
  readonly verb: 'create' | 'put' | 'patch' | 'disable' | 'enable' | 'delete';
  readonly forkId?: string;
  readonly fields?: Definition;
}

export interface PlannedEvent {
  readonly at: number;
  readonly number: number;
  readonly name: string;
  /** Goes to `/trigger` of this task. */
  readonly taskId?: string;
  readonly forkId?: string;
  /** What the tasks' conditions ask for. */
  readonly wanted: boolean;
  readonly large: boolean;
}

export interface PlannedTask {
  readonly id: string;
  readonly definition: Definition;
  readonly forks: boolean;
  readonly changes: PlannedChange[];
}

export interface Plan {
  readonly tasks: PlannedTask[];
  readonly events: PlannedEvent[];
  readonly faultsUntil: number;
}

const USUAL = {
  scheduled: 0.3,
  listens: 0.5,
  debounced: 0.25,
  forks: 0.25,
  rule: 0.15,
  acknowledged: 0.2,
  windowed: 0.1,
  switched: 0.1,
};

/** How likely each feature is. Most seeds dwell on a few that have races between them. */
const THEMES: Partial<typeof USUAL>[] = [
  {},
  {},
  { scheduled: 1, listens: 1, forks: 1, switched: 0.6 },
  { scheduled: 1 },
  { scheduled: 0, forks: 1 },
  { scheduled: 0.1, debounced: 1 },
  { rule: 1, windowed: 0.5 },
  { scheduled: 0.1, debounced: 0, acknowledged: 1 },
];

interface Mood {
  readonly random: Random;
  readonly odds: typeof USUAL;
  /** Some waits are beyond an SQS delay, and so go through Scheduler. */
  readonly long: boolean;
}

const iso = (time: number): string => new Date(time).toISOString();

function timingOf({ random, odds, long }: Mood): Definition {
  const eventDelayValue = long && random.chance(0.6) ? 1000 : random.pick([1, 2, 5]);
  const delayed = { eventDelayValue, eventDelayUnit: 'seconds' };
  const debounced = { ...delayed, eventDelayDebounce: true };
  const capped = { ...debounced, eventDelayMaxWait: `${eventDelayValue + random.pick([0, 3])}s` };
  return random.pick(random.chance(odds.debounced) ? [debounced, debounced, capped] : [{}, {}, delayed]);
}

function startOf(random: Random, after: number, far: boolean): string {
  const second = Math.ceil(after / SECOND) * SECOND;
  return iso(second + random.between(1, 8) * SECOND + (far && random.chance(0.6) ? 17 * MINUTE : 0));
}

/** A repeat always has an end, so that the run has one. */
function scheduleOf({ random, long }: Mood): Definition {
  const end = random.chance(0.7)
    ? { repeatMax: random.between(2, 4) }
    : { noAfter: iso(START + 45 * SECOND) };
  const far = long && 'repeatMax' in end;
  const scheduledDate = startOf(random, START, far);
  const repeatInterval = far ? 1000 : 'repeatMax' in end ? random.pick([1, 3, 8]) : 10;
  const rescheduleOnEvent = random.chance(0.5);
  return random.pick([
    { scheduledDate: startOf(random, START, long) },
    { scheduledDate, repeatInterval, repeatUnit: 'seconds', rescheduleOnEvent, ...end },
    { scheduledDate, cron: '*/10 * * * * *', ...end },
  ]);
}

function definitionOf(mood: Mood, id: string): Definition {
  const { random, odds, long } = mood;
  const sometimes = (probability: number, fields: Definition): Definition =>
    random.chance(probability) ? fields : {};
  const scheduled = random.chance(odds.scheduled);
  const listens = !scheduled || random.chance(odds.listens);
  return {
    requestTimeout: '3s',
    concurrency: random.pick([true, false, false, 2]),
    retryLimit: random.pick([0, 1, 3]),
    retryDelay: long && random.chance(0.3) ? '16m' : random.pick(['1s', '4s']),
    retryFactor: 1,
    ...(listens && { eventPattern: random.pick([`${id}.done`, `${id}.*`]), ...timingOf(mood) }),
    ...sometimes(0.15, { rateLimit: random.pick([0.5, 5]) }),
    ...sometimes(0.15, { maxErrors: 2 }),
    ...sometimes(odds.rule, { ruleId: RULE }),
    ...sometimes(0.15, { conditionFilter: { path: 'wanted', operator: 'EQUALS', value: true } }),
    ...sometimes(odds.acknowledged, { ackTimeout: '4s', pull: random.chance(0.5) }),
    ...(scheduled
      ? scheduleOf(mood)
      : {
          ...sometimes(0.25, { repeatMax: random.between(1, 4) }),
          ...sometimes(odds.windowed, {
            noBefore: iso(START + 3 * SECOND),
            noAfter: iso(START + 12 * SECOND),
          }),
        }),
  };
}

type Step = Omit<PlannedChange, 'at'>;

/** A change, and perhaps the one that undoes it. */
function stepsOf({ random, odds, long }: Mood, task: PlannedTask, at: number): Step[] {
  const { definition } = task;
  const { scheduledDate, noAfter, eventPattern, eventDelayDebounce } = definition;
  const patch = (fields: Definition): Step => ({ verb: 'patch', fields });
  const restart = scheduledDate ? { scheduledDate: startOf(random, at, long && !noAfter) } : {};
  const forkId = task.forks && random.chance(0.3) ? random.pick(FORKS) : undefined;
  const offAndOn: Step[] = [
    { verb: 'disable', forkId },
    { verb: 'enable', forkId },
  ];
  if (random.chance(odds.switched)) return offAndOn;
  const choices: Step[][] = [
    [patch({ requestMethod: random.pick(['PUT', 'POST']) })],
    [patch({ concurrency: random.pick([true, false, 2]) })],
    [patch(restart)],
    [{ verb: 'put', fields: { ...definition, ...restart } }],
    offAndOn,
    forkId
      ? [{ verb: 'delete', forkId }]
      : [{ verb: 'delete' }, { verb: 'create', fields: { ...definition, ...restart } }],
  ];
  if (eventPattern) choices.push([patch({ eventPattern: 'other' }), patch({ eventPattern })]);
  if (eventPattern && !eventDelayDebounce) {
    choices.push([patch({ eventDelayValue: random.pick([0, 3]), eventDelayUnit: 'seconds' })]);
  }
  if (definition.ackTimeout)
    choices.push([patch({ pull: !definition.pull }), patch({ pull: definition.pull })]);
  return random.pick(choices);
}

function taskOf(mood: Mood, id: string): PlannedTask {
  const { random, odds } = mood;
  const definition = definitionOf(mood, id);
  const forks = 'eventPattern' in definition && random.chance(odds.forks);
  if (forks && random.chance(0.3)) definition.forkIdPath = 'fork';
  let at = START + random.pick([0, 0, 3]) * SECOND;
  const task: PlannedTask = { id, definition, forks, changes: [{ at, verb: 'create', fields: definition }] };
  for (let left = random.pick([0, 1, 2, 3]); left > 0; left--) {
    at += random.between(1, 5) * SECOND;
    const steps = stepsOf(mood, task, at);
    for (const step of left === 1 && random.chance(0.2) ? steps.slice(0, 1) : steps) {
      task.changes.push({ ...step, at: at + random.between(0, 60) });
      at += random.pick([0, 0, 1, 4]) * SECOND;
    }
  }
  return task;
}

export function planOf(seed: number): Plan {
  const random = new Random(seed, 'plan');
  const long = random.chance(0.2);
  const mood = { random, long, odds: { ...USUAL, ...random.pick(THEMES) } };
  const tasks = Array.from({ length: random.between(1, 2) }, (_, index) => taskOf(mood, `t${index}`));
  const [first, second] = tasks.map(({ definition }) => definition);
  // Two tasks for the same events.
  if (first?.eventPattern && second?.eventPattern && random.chance(0.3)) second.eventPattern = '*';
  const events: PlannedEvent[] = [];
  for (const { id, definition, forks } of tasks) {
    let at = START + SECOND;
    for (let left = definition.eventPattern ? random.between(3, 9) : 0; left > 0; left--) {
      at += random.pick([0, 0, 0, 1, 1, 2, 5, 7]) * SECOND;
      events.push({
        at: at + random.between(0, 40),
        number: events.length,
        name: `${id}.done`,
        taskId: random.chance(0.1) ? id : undefined,
        forkId: forks && random.chance(0.7) ? random.pick(FORKS) : undefined,
        wanted: random.chance(0.7),
        large: random.chance(0.08),
      });
    }
  }
  return { tasks, events, faultsUntil: START + (long ? 40 : random.pick([1, 3, 15])) * MINUTE };
}
