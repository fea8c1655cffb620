/** The settings that a task starts with. */
import { DAY, MINUTE, SECOND } from '../../../lib/model/time/duration.ts';
import type { Random } from '../world/random.ts';
import { RULE } from '../world/rule-threads.ts';
import { START } from '../world/timeline.ts';
import type { Mood } from './mood.ts';

export type Definition = Record<string, any>;

/** Longer than the bucket keeps a body that is not renewed. */
const DORMANT_DELAY_MS = 55 * DAY;

const iso = (time: number): string => new Date(time).toISOString();

function timingOf({ random, odds, long, dormant }: Mood): Definition {
  const near = long && random.chance(0.6) ? 1000 : random.pick([1, 2, 5]);
  const eventDelayValue = dormant && random.chance(0.7) ? DORMANT_DELAY_MS / SECOND : near;
  const delayed = { eventDelayValue, eventDelayUnit: 'seconds' };
  const debounced = { ...delayed, eventDelayDebounce: true };
  const capped = { ...debounced, eventDelayMaxWait: `${eventDelayValue + random.pick([0, 3])}s` };
  return random.pick(random.chance(odds.debounced) ? [debounced, debounced, capped] : [{}, {}, delayed]);
}

export function startOf(random: Random, after: number, far: boolean): string {
  const second = Math.ceil(after / SECOND) * SECOND;
  return iso(second + random.between(1, 8) * SECOND + (far && random.chance(0.6) ? 17 * MINUTE : 0));
}

/** A repeat always has an end, so that the run has one. */
function scheduleOf({ random, odds, long }: Mood): Definition {
  // An occurrence that is passed over does not count toward `repeatMax`.
  const skips = random.chance(odds.skipsOverlaps);
  const end =
    !skips && random.chance(0.7)
      ? { repeatMax: random.between(2, 4) }
      : { noAfter: iso(START + 45 * SECOND) };
  const far = long && 'repeatMax' in end;
  const scheduledDate = startOf(random, START, far);
  const repeatInterval = far ? 1000 : 'repeatMax' in end ? random.pick([1, 3, 8]) : skips ? 4 : 10;
  const rescheduleOnEvent = random.chance(0.5);
  const interval = { scheduledDate, repeatInterval, repeatUnit: 'seconds', rescheduleOnEvent, ...end };
  if (skips) return { ...interval, repeatOverlap: 'skip' };
  return random.pick([
    { scheduledDate: startOf(random, START, long) },
    interval,
    { scheduledDate, cron: '*/10 * * * * *', ...end },
  ]);
}

function patternOf({ random, odds }: Mood, id: string): string | string[] {
  const [exact, wild] = [`${id}.done`, `${id}.*`];
  if (!random.chance(odds.patternList)) return random.pick([exact, wild]);
  return random.pick<string[]>([
    [exact, wild],
    ['other', exact],
  ]);
}

/** What `ordered` and `batch` contradict is left out beside them. */
function lineOf(mood: Mood, listens: boolean): Definition {
  const { random, odds } = mood;
  const ordered = listens && random.chance(odds.ordered);
  const size = random.pick([1, 2, 3, 10]);
  const batch = random.pick([{ wait: '1s' }, { wait: '6s' }, { quiet: '2s' }, { wait: '5s', quiet: '2s' }]);
  const collects = listens && random.chance(odds.collects);
  const breaker = {
    failures: random.pick([1, 2, 3]),
    cooldown: '2s',
    maxCooldown: random.pick(['4s', '1m']),
    giveUpAfter: random.pick(['40s', '3m', '3m']),
  };
  return {
    ...(!ordered && !collects && listens && timingOf(mood)),
    ...(ordered && { ordered, concurrency: false }),
    ...(collects && { batch: { size, ...batch } }),
    ...(random.chance(odds.breaker) && { breaker }),
  };
}

export function definitionOf(mood: Mood, id: string): Definition {
  const { random, odds, long, dormant } = mood;
  const sometimes = (probability: number, fields: Definition): Definition =>
    random.chance(probability) ? fields : {};
  const scheduled = random.chance(odds.scheduled);
  // A one-off that listens to nothing is deleted with its logs.
  const listens = !scheduled || dormant || random.chance(odds.listens);
  return {
    requestTimeout: '3s',
    concurrency: random.chance(odds.crowded)
      ? random.pick([9, 12, 17])
      : random.pick([true, false, false, 2]),
    retryLimit: random.pick(odds.poisoned ? [1, 3] : [0, 1, 3]),
    retryDelay: long && random.chance(0.3) ? '16m' : random.pick(['1s', '4s']),
    retryFactor: 1,
    ...(listens && {
      eventPattern: patternOf(mood, id),
      ...sometimes(odds.sourced, { source: id }),
    }),
    ...lineOf(mood, listens),
    ...sometimes(0.15, { rateLimit: random.pick([0.5, 5]) }),
    ...sometimes(0.15, { precise: true }),
    ...sometimes(odds.halting, { maxErrors: 2 }),
    ...sometimes(odds.rule, { ruleId: RULE }),
    ...sometimes(0.15, { conditionFilter: { path: 'wanted', operator: 'EQUALS', value: true } }),
    ...sometimes(odds.acknowledged, { ackTimeout: '4s', pull: random.chance(0.5) }),
    ...(scheduled
      ? scheduleOf(mood)
      : {
          ...sometimes(odds.limited, { repeatMax: random.between(1, 4) }),
          ...sometimes(odds.windowed, {
            noBefore: iso(START + 3 * SECOND),
            noAfter: iso(START + 12 * SECOND),
          }),
        }),
  };
}
