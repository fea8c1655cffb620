/** Guards that the engine relies on. With any one taken out, the simulation must fail. */
import type { PlannedTask } from './workload/plan.ts';

export interface Mutant {
  readonly name: string;
  readonly file: string;
  readonly guard: string;
  readonly without: string;
  /** The promise that must be seen to break. */
  readonly breaks: number;
  /** Seeds without such a task are passed over. */
  readonly needs: (task: PlannedTask) => unknown;
  /** Seeds that have caught it, which are tried first. */
  readonly seeds: readonly number[];
  /** It takes a narrow race, so after a change of the engine the search can take minutes. */
  readonly rare?: true;
}

const isPlain = ({ definition }: PlannedTask): boolean =>
  definition.eventPattern && !definition.eventDelayValue && !definition.repeatMax && !definition.pull;

export const MUTANTS: readonly Mutant[] = [
  {
    name: 'conditional-write',
    file: 'lib/aws/store.ts',
    guard: "'rev IN (:old, :new)'",
    without: "'attribute_exists(pk) OR rev IN (:old, :new)'",
    breaks: 5,
    needs: (task) => isPlain(task) && task.definition.concurrency === false,
    seeds: [47, 197, 59],
    rare: true,
  },
  {
    name: 'create-once',
    file: 'lib/engine/deliveries/create.ts',
    guard: 'context.store.save(undefined, row)',
    without: 'context.store.save(await context.store.get(row), row)',
    breaks: 1,
    needs: isPlain,
    seeds: [4, 1],
  },
  {
    name: 'unfinished-marker',
    file: 'lib/engine/once.ts',
    guard: '!marker.done',
    without: 'marker.stem === ulid',
    breaks: 1,
    needs: isPlain,
    seeds: [10, 31],
  },
  {
    name: 'stored-plan',
    file: 'lib/engine/executions/plan.ts',
    guard: 'if (!ruled) return',
    without: 'return',
    breaks: 2,
    needs: (task) => isPlain(task) && task.definition.ruleId,
    seeds: [112, 65],
  },
  {
    name: 'disabled-lane',
    file: 'lib/engine/lanes/lane.ts',
    guard: 'rows.some((row) => row.disabled)',
    without: 'false',
    breaks: 3,
    needs: (task) => isPlain(task) && task.changes.some(({ verb }) => verb === 'disable'),
    seeds: [64],
  },
  {
    name: 'retry-due',
    file: 'lib/engine/deliveries/ready.ts',
    guard: 'context.clock.now() < dueAt',
    without: 'false',
    breaks: 4,
    needs: (task) => isPlain(task) && task.definition.retryLimit && task.definition.retryDelay === '16m',
    seeds: [174],
  },
  {
    name: 'slot-capacity',
    file: 'lib/model/transitions/slot.ts',
    guard: 'isFull(settings, holds) ||',
    without: '',
    breaks: 5,
    needs: (task) => isPlain(task) && task.definition.concurrency === false,
    seeds: [10],
  },
  {
    name: 'newest-event',
    file: 'lib/engine/executions/debounce.ts',
    guard: 'pass.id <= row.newest',
    without: 'pass.id === row.newest',
    breaks: 6,
    needs: ({ definition }) => definition.eventDelayDebounce,
    seeds: [3],
  },
  {
    name: 'repeat-max',
    file: 'lib/engine/executions/admission.ts',
    guard: '!isExhausted(current)',
    without: 'true',
    breaks: 7,
    needs: ({ definition }) => definition.eventPattern && definition.repeatMax && !definition.eventDelayValue,
    seeds: [26],
  },
  {
    name: 'sweep-overdue',
    file: 'lib/engine/sweep.ts',
    guard: 'if (overdue)',
    without: 'if (false)',
    breaks: 8,
    needs: isPlain,
    seeds: [1],
  },
  {
    name: 'changed-delay',
    file: 'lib/engine/executions/repeated-event.ts',
    guard: 'delayChangedAt > since',
    without: 'false',
    breaks: 1,
    needs: ({ changes }) => changes.some(({ verb, fields }) => verb === 'patch' && fields?.eventDelayUnit),
    seeds: [42],
    rare: true,
  },
  {
    name: 'fork-since',
    file: 'lib/engine/lanes/forks.ts',
    guard: 'state.activeSince <= activeSince',
    without: 'true',
    breaks: 1,
    needs: (task) => isPlain(task) && task.forks && !task.definition.forkIdPath,
    seeds: [407],
    rare: true,
  },
  {
    name: 'fork-edition',
    file: 'lib/engine/lanes/state.ts',
    guard: 'lane.task.row.edition + (lane.fork ? 0 : 1)',
    without: 'lane.task.row.edition',
    breaks: 8,
    needs: ({ forks, definition, changes }) =>
      forks && definition.scheduledDate && changes.some(({ verb, forkId }) => verb === 'enable' && !forkId),
    seeds: [80573, 113971, 169390, 220742, 297908, 299111, 334607],
    rare: true,
  },
  {
    name: 'owed-occurrence',
    file: 'lib/engine/lanes/state.ts',
    guard: 'undefined : unfinishedOccurrence(lane)',
    without: 'undefined : [unfinishedOccurrence(lane)].find((time) => time === occurrence)',
    breaks: 7,
    needs: ({ definition }) =>
      definition.repeatMax && definition.rescheduleOnEvent && definition.eventPattern,
    seeds: [647, 1094],
    rare: true,
  },
];

export function mutate({ name, file, guard, without }: Mutant, source: string): string {
  const pieces = source.split(guard);
  if (pieces.length !== 2)
    throw new Error(`The mutant ${name} needs "${guard}" to be in ${file} exactly once`);
  return pieces.join(without);
}
