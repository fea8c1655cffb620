/** The guards that make an apply safe to repeat. */
import type { Mutant } from './mutant.ts';

const declares: Mutant['needs'] = ({ plan }) => plan.declares;

export const DECLARED_MUTANTS: readonly Mutant[] = [
  {
    name: 'keep-the-delay',
    file: 'lib/api/declared/tasks.ts',
    guard: 'delayMs === undefined || !stored',
    without: 'true',
    breaks: 14,
    needs: declares,
    seeds: [4],
  },
  {
    name: 'keep-declared-one-off',
    file: 'lib/engine/lanes/state.ts',
    guard: ' || state.managedBy !== undefined',
    without: '',
    breaks: 14,
    needs: declares,
    seeds: [4],
  },
];
