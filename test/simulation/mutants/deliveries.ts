/** The guards on a delivery's wait, its attempts, and their counters. */
import {
  hasChange,
  isLeftAlone,
  isPlain,
  isPrompt,
  largestBatch,
  type Mutant,
  type Scene,
} from './mutant.ts';

const hasLine = (scene: Scene): boolean => scene.definition.concurrency === false && largestBatch(scene) > 2;
const pullsForks = (scene: Scene): boolean =>
  isPrompt(scene) && scene.definition.pull && scene.forks && hasLine(scene);
const changesPull = (scene: Scene): boolean =>
  hasChange(scene, ({ verb, fields }) => verb === 'patch' && 'pull' in fields!);

export const DELIVERY_MUTANTS: readonly Mutant[] = [
  {
    name: 'success-meanwhile',
    file: 'lib/engine/deliveries/halt.ts',
    guard: '!(await succeededMeanwhile(context, lane, row))',
    without: 'true',
    breaks: 1,
    needs: (scene) =>
      isPlain(scene) &&
      isLeftAlone(scene) &&
      !scene.forks &&
      scene.definition.retryDelay === '4s' &&
      scene.events.filter(({ poison }) => poison).length > 1,
    seeds: [646],
  },
  {
    name: 'parked-body',
    file: 'lib/model/stored/indexing.ts',
    guard: 'objectsOf(row).length ? Infinity : undefined',
    without: 'undefined',
    breaks: 1,
    needs: (scene) =>
      scene.plan.dormant && scene.definition.pull && !scene.definition.eventDelayValue && isLeftAlone(scene),
    seeds: [2608],
    rare: true,
  },
  {
    name: 'retry-due',
    file: 'lib/engine/deliveries/ready.ts',
    guard: 'context.clock.now() < dueAt',
    without: 'false',
    breaks: 4,
    needs: (scene) => isPlain(scene) && scene.definition.retryLimit && scene.definition.retryDelay === '16m',
    seeds: [265],
  },
  {
    name: 'conditional-write',
    file: 'lib/aws/store.ts',
    guard: "'rev IN (:old, :new)'",
    without: "'attribute_exists(pk) OR rev IN (:old, :new)'",
    breaks: 5,
    needs: (scene) => isPlain(scene) && hasLine(scene) && !scene.forks,
    seeds: [34],
  },
  {
    name: 'slot-capacity',
    file: 'lib/model/transitions/slot.ts',
    guard: 'isFull(settings, holds) ||',
    without: '',
    breaks: 5,
    needs: (scene) => isPlain(scene) && hasLine(scene),
    seeds: [34],
  },
  {
    name: 'free-seat',
    file: 'lib/model/transitions/slot.ts',
    guard: 'while (taken.has(seat)) seat++;',
    without: '',
    breaks: 5,
    needs: (scene) => isPlain(scene) && scene.definition.concurrency === 2 && largestBatch(scene) > 3,
    seeds: [369],
  },
  {
    name: 'own-seat',
    file: 'lib/engine/line/slot.ts',
    guard: '`#seat${seat}.#token = :token`',
    without: '`attribute_exists(#pk) OR #seat${seat}.#token = :token`',
    breaks: 5,
    needs: (scene) => isPlain(scene) && hasLine(scene) && !scene.forks && scene.definition.ackTimeout,
    seeds: [405],
  },
  {
    name: 'count-once',
    file: 'lib/engine/invocation/tally.ts',
    guard: '#${name} < :${name}',
    without: '#${name} <= :${name}',
    breaks: 7,
    needs: (scene) => isPlain(scene) && scene.faults.rates.timeout,
    seeds: [54],
  },
  {
    name: 'own-attempt',
    file: 'lib/engine/deliveries/conclude.ts',
    guard: '(await hasRecorded(context, row, last))',
    without: 'false',
    breaks: 7,
    needs: (scene) =>
      isPlain(scene) &&
      scene.definition.retryLimit &&
      scene.definition.retryDelay === '1s' &&
      scene.faults.rates.timeout === 0.06 &&
      scene.faults.rates.lostWakeUp === undefined &&
      !scene.faults.rates.crashBefore &&
      !scene.faults.rates.crashAfter,
    seeds: [5034],
  },
  {
    name: 'sweep-overdue',
    file: 'lib/engine/sweep.ts',
    guard: 'if (overdue)',
    without: 'if (false)',
    breaks: 8,
    needs: (scene) => isPlain(scene) && scene.faults.rates.lostWakeUp,
    seeds: [16],
  },
  {
    name: 'announced-waiter',
    file: 'lib/engine/line/park.ts',
    guard: 'await announce();',
    without: '',
    breaks: 8,
    needs: (scene) => isPlain(scene) && hasLine(scene),
    seeds: [34],
  },
  {
    name: 'late-notice',
    file: 'lib/engine/line/slot.ts',
    guard: "['notices', 'firstNotice']",
    without: '[]',
    breaks: 8,
    needs: (scene) =>
      scene.plan.slowLines &&
      isPlain(scene) &&
      scene.definition.concurrency === false &&
      !scene.definition.ackTimeout &&
      !scene.definition.rateLimit &&
      !scene.forks &&
      isLeftAlone(scene),
    seeds: [24444],
    rare: true,
  },
  {
    name: 'look-after-parking',
    file: 'lib/engine/line/work.ts',
    guard: ' || arrivals.length > 0',
    without: '',
    breaks: 8,
    needs: (scene) => isPlain(scene) && hasLine(scene) && scene.faults.mild,
    seeds: [5552],
    rare: true,
  },
  {
    name: 'changed-while-parking',
    file: 'lib/engine/line/park.ts',
    guard: 'wants(lane, row) && gateOf(lane) === gateOf(known)',
    without: 'true',
    breaks: 8,
    needs: (scene) =>
      scene.plan.slowLines &&
      isPrompt(scene) &&
      scene.definition.pull &&
      hasChange(
        scene,
        ({ verb, forkId, at }) =>
          verb === 'delete' &&
          !forkId &&
          scene.events.some((event) => event.at < at - 50 && event.at > at - 500),
      ),
    seeds: [1386],
    rare: true,
  },
  {
    name: 'offered-again',
    file: 'lib/engine/line/wake.ts',
    guard: 'if (lane) await announceWaiters(context, lane);',
    without: 'if (lane) {}',
    breaks: 8,
    needs: pullsForks,
    seeds: [33],
    rare: true,
  },
  {
    name: 'newer-offer',
    file: 'lib/engine/line/offers.ts',
    guard: "store.remove(offer, ['notices'])",
    without: 'store.delete(offer)',
    breaks: 8,
    needs: (scene) => scene.plan.slowLines && isPrompt(scene) && scene.definition.pull && scene.forks,
    seeds: [3139],
    rare: true,
  },
  {
    name: 'nudged-line',
    file: 'lib/engine/deliveries/prune.ts',
    guard: 'if (entries.length) await',
    without: 'if (false) await',
    breaks: 8,
    needs: (scene) => isPrompt(scene) && changesPull(scene) && scene.changes.at(-1)!.fields?.pull === false,
    seeds: [1640],
    rare: true,
  },
  {
    name: 'deferred-work',
    file: 'lib/engine/line/share.ts',
    guard: 'await store.put<DeferredRow>(',
    without: 'void (',
    breaks: 8,
    needs: (scene) => isPlain(scene) && scene.definition.concurrency === true && scene.faults.mild,
    seeds: [8],
  },
];
