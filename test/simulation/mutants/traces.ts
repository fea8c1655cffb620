/** The guards that keep traces and statistics true. */
import { crashes, hasChange, isPlain, type Mutant, type Scene } from './mutant.ts';

const isWatched = ({ plan }: Scene): boolean => plan.watched && !plan.dormant;

export const TRACE_MUTANTS: readonly Mutant[] = [
  {
    name: 'recount-after-retry',
    file: 'lib/engine/deliveries/retry.ts',
    guard: 'await dropCounts(context, row.namespace, row.sk);',
    without: '',
    breaks: 13,
    needs: (scene) => isWatched(scene) && isPlain(scene) && scene.events.some(({ poison }) => poison),
    seeds: [51],
  },
  {
    name: 'recount-when-late',
    file: 'lib/engine/deliveries/create.ts',
    guard: 'await dropCounts(context, row.namespace, row.sk);',
    without: '',
    breaks: 13,
    needs: (scene) => isWatched(scene) && isPlain(scene) && crashes(scene),
    seeds: [15],
  },
  {
    name: 'note-the-ending',
    file: 'lib/engine/executions/subtasks.ts',
    guard: 'await noteEnd(context, row, fate);',
    without: '',
    breaks: 13,
    needs: (scene) => scene.definition.eventDelayValue && hasChange(scene, ({ verb }) => verb === 'disable'),
    seeds: [23],
  },
];
