/** The guards on a delivery that is made and sent in one invocation, and so is not in the due index. */
import { hasChange, isPlain, type Mutant, type Scene } from './mutant.ts';

const MEND = 'lib/engine/short-path/mend.ts';

const crashesOnShortPath = ({ plan, forks, faults, definition }: Scene): boolean =>
  plan.shortPath && !forks && !definition.ruleId && !definition.ordered && faults.rates.crashAfter === 0.03;
const isStopped = (scene: Scene): boolean =>
  hasChange(scene, ({ verb }) => verb === 'disable' || verb === 'delete');

export const SHORT_PATH_MUTANTS: readonly Mutant[] = [
  {
    name: 'retry-goes-to-trigger',
    file: 'lib/engine/short-path/serve.ts',
    guard: '[handToTrigger(context, message), ',
    without: '[',
    breaks: 1,
    needs: (scene) => isPlain(scene) && crashesOnShortPath(scene),
    seeds: [31],
  },
  {
    name: 'find-what-was-made',
    file: MEND,
    guard: 'await madeBefore(context, message)',
    without: '[]',
    breaks: 8,
    needs: (scene) =>
      isPlain(scene) &&
      crashesOnShortPath(scene) &&
      isStopped(scene) &&
      scene.definition.concurrency === true,
    seeds: [6434],
  },
  {
    name: 'find-what-a-timer-made',
    file: MEND,
    guard: 'return row ? [row] : [];',
    without: 'return [];',
    breaks: 8,
    needs: (scene) => {
      const { scheduledDate, repeatInterval, cron, pull, eventDelayValue } = scene.definition;
      return (
        scheduledDate && !repeatInterval && !cron && !pull && !eventDelayValue && crashesOnShortPath(scene)
      );
    },
    seeds: [8740],
    rare: true,
  },
];
