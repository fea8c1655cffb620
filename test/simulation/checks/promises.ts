import { eachEventIsInOneBatch } from './batches.ts';
import { countersAreRight, haltsHaveACause } from './counters.ts';
import { debounceKeepsTheLast } from './debounce.ts';
import { changesAreSeen, eventsArrive, repeatsAreIdentical } from './deliveries.ts';
import { forksKeepTheirChanges, idleForksExpire, overwritesVoidOlderWork } from './forks.ts';
import type { Lane } from './history.ts';
import { breakersHold, pausesHold } from './holding.ts';
import { concurrencyHolds, repeatMaxHolds } from './limits.ts';
import { orderHolds } from './order.ts';
import { overlapsAreSkipped } from './overlaps.ts';
import { nothingIsEarly, nothingIsLeft, nothingWaitsIdly, occurrencesExecuteOnce } from './times.ts';

const CHECKS: [promise: number, check: (lane: Lane) => Iterable<string>][] = [
  [1, eventsArrive],
  [1, haltsHaveACause],
  [2, repeatsAreIdentical],
  [3, changesAreSeen],
  [3, overwritesVoidOlderWork],
  [3, forksKeepTheirChanges],
  [4, nothingIsEarly],
  [5, concurrencyHolds],
  [6, debounceKeepsTheLast],
  [7, repeatMaxHolds],
  [7, occurrencesExecuteOnce],
  [7, overlapsAreSkipped],
  [7, countersAreRight],
  [8, idleForksExpire],
  [8, nothingIsLeft],
  [8, nothingWaitsIdly],
  [10, orderHolds],
  [11, eachEventIsInOneBatch],
  [12, pausesHold],
  [12, breakersHold],
];

export function brokenPromises(lane: Lane): string[] {
  return CHECKS.flatMap(([promise, check]) =>
    [...check(lane)].map((how) => `Promise ${promise}, ${lane.name}: ${how}`),
  );
}
