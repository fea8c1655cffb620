/** The guards on making a fork, starting it afresh, and ending it. */
import type { PlannedEvent } from '../plan/events.ts';
import { crashes, hasPair, isLeftAlone, isPlain, type Mutant, type Scene, writesSlowly } from './mutant.ts';

const isQuiet = (scene: Scene): boolean => isPlain(scene) && isLeftAlone(scene) && !scene.definition.forkTtl;
const takesBroadcasts = (scene: Scene): boolean => isQuiet(scene) && !scene.definition.forkIdPath;
const isBroadcast = ({ forkId, taskId }: PlannedEvent): boolean => !forkId && !taskId;

const followsOverwrite = (first: PlannedEvent, second: PlannedEvent): unknown =>
  first.overwrite && !second.overwrite && second.forkId === first.forkId;

/** A task's first fork finds the broadcasts in the event log. */
function makesSecondFork({ events }: Scene, { number, forkId }: PlannedEvent): boolean {
  const { at } = events.find((event) => event.number === number)!;
  const earlier = events.filter((event) => event.forkId && event.at < at);
  return Boolean(forkId) && earlier.length > 0 && earlier.every((event) => event.forkId !== forkId);
}

/** Earlier requests have used up the `repeatMax` of the fork that this event overwrites, which leaves room after it. */
function findsForkSpent({ definition, events }: Scene, { number, forkId, forkOnly }: PlannedEvent): boolean {
  const { at } = events.find((event) => event.number === number)!;
  const earlier = events.filter((event) => event.at < at && event.forkId === forkId);
  const lastOverwrite = earlier.findLastIndex(({ overwrite }) => overwrite);
  const counted = earlier.filter((event, index) => index >= lastOverwrite && !event.forkOnly);
  return (forkOnly || definition.repeatMax > 1) && counted.length >= definition.repeatMax;
}

function isBrieflyDisabled({ changes, events, definition }: Scene): boolean {
  const [off, on] = changes.slice(-2);
  const hasForkWithTimer = events.some(
    ({ forkId, at }) => forkId && at > changes[0]!.at && at < off!.at - 900,
  );
  const isBrief = on?.verb === 'enable' && !on.forkId && on.at - off!.at < 1100;
  return isBrief && hasForkWithTimer && Date.parse(definition.scheduledDate) > on.at;
}

/** A broadcast comes when a fork is older than its `forkTtl`, but has been used within it. */
function livesOnByUse({ definition, events }: Scene): boolean {
  return (
    definition.forkTtl === '5s' &&
    events.filter(isBroadcast).some(({ at }) => {
      const uses = events.filter((event) => event.forkId === 'a' && event.at < at).map((event) => event.at);
      const [first = 0, last = 0] = [uses[0], uses.at(-1)];
      return at > first + 6500 && at < last + 4500 && last < first + 5500;
    })
  );
}

export const FORK_MUTANTS: readonly Mutant[] = [
  {
    name: 'fork-since',
    file: 'lib/engine/lanes/forks.ts',
    guard: 'state.activeSince <= activeSince',
    without: 'true',
    breaks: 1,
    needs: (scene) =>
      isQuiet(scene) && scene.forks && scene.faults.rates.late && scene.faults.rates.crashBefore,
    seeds: [1134],
    rare: true,
  },
  {
    name: 'broadcast-record',
    file: 'lib/engine/events/offer.ts',
    guard: 'await recordBroadcast(context, task, pass);',
    without: '',
    breaks: 1,
    needs: (scene) =>
      takesBroadcasts(scene) &&
      hasPair(scene, 0, (first, second) => makesSecondFork(scene, first) && isBroadcast(second)),
    seeds: [34868],
    rare: true,
  },
  {
    name: 'broadcast-log',
    file: 'lib/engine/events/catch-up.ts',
    guard: 'await recordEarlierBroadcasts(context, fork, pass);',
    without: '',
    breaks: 1,
    needs: (scene) =>
      takesBroadcasts(scene) &&
      hasPair(scene, 0, (first, second) => first === scene.events[0] && first.forkId && isBroadcast(second)),
    seeds: [1128],
  },
  {
    name: 'newer-work',
    file: 'lib/engine/lanes/lane.ts',
    guard: 'cause: fork && (passId ?? state.overwrittenBy)',
    without: 'cause: fork && state.overwrittenBy',
    breaks: 1,
    needs: (scene) => isQuiet(scene) && hasPair(scene, 0, followsOverwrite),
    seeds: [1128],
  },
  {
    name: 'overwrite-catch-up',
    file: 'lib/engine/events/offer.ts',
    guard: 'if (mayHaveMissed) await',
    without: 'if (false) await',
    breaks: 1,
    needs: (scene) =>
      scene.faults.mild &&
      scene.faults.rates.reorder &&
      isLeftAlone(scene) &&
      !scene.definition.ordered &&
      !scene.definition.conditionFilter &&
      hasPair(
        scene,
        200,
        (first, second) =>
          followsOverwrite(first, second) && !second.forkOnly && findsForkSpent(scene, first),
      ),
    seeds: [1225773],
    rare: true,
  },
  {
    name: 'older-work',
    file: 'lib/engine/lanes/lane.ts',
    guard: ' && !isOverwritten(lane, work);',
    without: ';',
    breaks: 3,
    needs: (scene) =>
      isLeftAlone(scene) &&
      scene.definition.eventDelayValue >= 5 &&
      !scene.definition.eventDelayDebounce &&
      scene.events.at(-1)?.overwrite,
    seeds: [183],
  },
  {
    name: 'owners-changes',
    file: 'lib/engine/lanes/overwrite.ts',
    guard: 'keepsOwnersChanges ? before',
    without: 'false ? before',
    breaks: 3,
    needs: (scene) => {
      const { forkId, verb, at } = scene.changes.at(-1)!;
      const overwrites = scene.events.filter((event) => event.overwrite && event.forkId === forkId);
      return (
        forkId &&
        ['disable', 'patch'].includes(verb) &&
        overwrites.some((event) => event.at > at && event.overwrite === 'sender')
      );
    },
    seeds: [3988],
  },
  {
    name: 'patched-fork-stays',
    file: 'lib/engine/lanes/fork-ttl.ts',
    guard: ' && !isPatched(lane)',
    without: '',
    breaks: 3,
    needs: ({ definition, changes }) =>
      definition.forkTtl && changes.at(-1)!.forkId && changes.at(-1)!.fields,
    seeds: [33],
  },
  {
    name: 'same-lane',
    file: 'lib/engine/lanes/forks.ts',
    guard: '    forkGen,\n',
    without: '',
    breaks: 1,
    needs: (scene) =>
      isPlain(scene) &&
      isLeftAlone(scene) &&
      scene.definition.forkTtl === '2s' &&
      scene.faults.rates.lostWakeUp,
    seeds: [1355],
  },
  {
    name: 'noted-use',
    file: 'lib/engine/lanes/fork-ttl.ts',
    guard: 'state.usedAt ?? 0, ',
    without: '',
    breaks: 1,
    needs: (scene) =>
      isPlain(scene) && isLeftAlone(scene) && !scene.definition.forkIdPath && livesOnByUse(scene),
    seeds: [114244],
    rare: true,
  },
  {
    name: 'stale-entry',
    file: 'lib/engine/deliveries/prune.ts',
    guard: 'if (await pruneEntry(context, entry)) return true;',
    without: 'return true;',
    breaks: 8,
    needs: (scene) =>
      isPlain(scene) && scene.definition.forkTtl && scene.definition.concurrency !== true && crashes(scene),
    seeds: [9278],
    rare: true,
  },
  {
    name: 'fork-edition',
    file: 'lib/engine/lanes/state.ts',
    guard: 'lane.task.row.edition + (lane.fork ? 0 : 1)',
    without: 'lane.task.row.edition',
    breaks: 8,
    needs: (scene) =>
      scene.forks &&
      scene.definition.scheduledDate &&
      writesSlowly(scene, 'FORK') &&
      isBrieflyDisabled(scene),
    seeds: [167256],
    rare: true,
  },
];
