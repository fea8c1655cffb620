/** How likely each feature is in a seed. Most seeds dwell on a few that have races between them. */
import type { Random } from '../world/random.ts';

const USUAL = {
  scheduled: 0.3,
  /** Of a scheduled task. */
  listens: 0.5,
  skipsOverlaps: 0.15,
  debounced: 0.25,
  limited: 0.25,
  rule: 0.15,
  acknowledged: 0.2,
  windowed: 0.1,
  patternList: 0.15,
  sourced: 0.1,
  halting: 0.15,
  ordered: 0,
  collects: 0,
  breaker: 0.06,
  paused: 0.08,
  /** Over eight slots, and enough events to fill them. */
  crowded: 0,
  forks: 0.25,
  forkTtl: 0.15,
  changed: 0.75,
  /** Its events come at any moment, a second or two apart, so that each meets the one before on its way. */
  trickles: 0.1,
  /** Of a change. */
  deleted: 0,
  switched: 0.1,
  recounted: 0.15,
  ofFork: 0.3,
  /** It turns `ordered`, `batch` or `breaker` off, and on again. */
  toggled: 0.35,
  /** Of an event. */
  batched: 0.15,
  overwrites: 0.08,
  forkOnly: 0.1,
  poisoned: 0,
  /** Of a seed. */
  replays: 0.15,
  long: 0.2,
  dormant: 0.03,
  /** The receiver is down for a while. */
  outage: 0,
  /** Its users also cut waits short, by `now` and `recover`. */
  impatient: 0.1,
  /** Whatever its other faults, the writes to its lines and slots are slow. */
  slowLines: 0,
  shortPath: 0.8,
};

const PLAIN = {
  scheduled: 0,
  debounced: 0,
  limited: 0,
  rule: 0,
  acknowledged: 0,
  windowed: 0,
  halting: 0,
  long: 0,
  dormant: 0,
};

const ORDERED = { ordered: 1, batched: 0.5, forks: 0.4, impatient: 0.3 };

const SIMPLE = { shortPath: 1, forks: 0 };

const THEMES: Partial<typeof USUAL>[] = [
  {},
  {},
  { scheduled: 1, listens: 1, forks: 1, switched: 0.6 },
  { scheduled: 1, skipsOverlaps: 0.4 },
  { scheduled: 0, forks: 1, batched: 0.6, forkOnly: 0.3, forkTtl: 0.4 },
  { scheduled: 0.1, forks: 1, batched: 0.4, overwrites: 0.3, ofFork: 0.8, limited: 0.1 },
  { scheduled: 0.1, debounced: 1, replays: 0.6, rule: 0.4 },
  { rule: 1, windowed: 0.5 },
  { scheduled: 0.1, debounced: 0, acknowledged: 1, forks: 0.5 },
  { scheduled: 0, debounced: 0, limited: 0, crowded: 0.5, acknowledged: 0.4, batched: 0.9 },
  { scheduled: 0, debounced: 0, limited: 0, halting: 1, poisoned: 0.4, long: 0 },
  { scheduled: 0, debounced: 0.1, limited: 1, recounted: 0.7, forks: 0.4, dormant: 0.2 },
  { ...PLAIN, forks: 1, forkTtl: 1, changed: 0.3, sourced: 0 },
  { ...PLAIN, trickles: 1, slowLines: 1, changed: 0.3, batched: 0 },
  { ...PLAIN, trickles: 1, slowLines: 1, acknowledged: 1, deleted: 0.4, forks: 0.5 },
  { ...ORDERED, scheduled: 0.15, rule: 0.3, acknowledged: 0.3, halting: 0.3, paused: 0.2, replays: 0.3 },
  { ...PLAIN, ...ORDERED, forks: 0.7, trickles: 0.5, changed: 0.3, acknowledged: 0.3 },
  {
    ...PLAIN,
    collects: 1,
    ordered: 0.4,
    forks: 0.4,
    batched: 0.5,
    trickles: 0.4,
    acknowledged: 0.15,
    replays: 0.3,
  },
  {
    ...PLAIN,
    breaker: 1,
    outage: 0.9,
    ordered: 0.3,
    forks: 0.5,
    long: 0.4,
    changed: 0.4,
    poisoned: 0.1,
    paused: 0.2,
  },
  { paused: 1, forks: 0.6, acknowledged: 0.4, trickles: 0.5, slowLines: 0.4, changed: 0.4, dormant: 0.08 },
  { ...PLAIN, ...SIMPLE, scheduled: 0.3, deleted: 0.3, switched: 0.5, acknowledged: 0.2 },
  { ...PLAIN, ...SIMPLE, trickles: 0.5, batched: 0.5, halting: 0.3, paused: 0.2, breaker: 0.2, long: 0.2 },
];

export interface Mood {
  readonly random: Random;
  readonly odds: typeof USUAL;
  /** Some waits are beyond an SQS delay, and so go through Scheduler. */
  readonly long: boolean;
  /** Some waits are beyond the life of items and bodies, and the users come back after those have expired. */
  readonly dormant: boolean;
}

export function moodOf(random: Random): Mood {
  const odds = { ...USUAL, ...random.pick(THEMES) };
  return { random, odds, long: random.chance(odds.long), dormant: random.chance(odds.dormant) };
}
