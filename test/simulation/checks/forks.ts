/** What a fork keeps, and what it loses. */
import type { Lane } from './history.ts';
import { mustMeet, overwritesOf } from './reach.ts';
import { statesDuring } from './states.ts';

export function* overwritesVoidOlderWork(lane: Lane): Iterable<string> {
  const overwrite = overwritesOf(lane).at(-1);
  if (!overwrite || !mustMeet(lane, overwrite)) return;
  for (const { pass, deliveries } of lane.executions) {
    if (!pass || pass.processedAt + lane.skewMs >= overwrite.sentAt) continue;
    for (const { id, arrivals, retried } of deliveries) {
      if (!retried && arrivals.some(({ sender }) => sender.startedAt > overwrite.processedAt))
        yield `${id} was sent after ${overwrite.id} had started the fork afresh`;
    }
  }
}

/** Neither a `send` key nor `forkTtl` takes away the owner's disable or patch. */
export function* forksKeepTheirChanges(lane: Lane): Iterable<string> {
  const { forkId, view } = lane;
  if (!forkId) return;
  const states = statesDuring(lane, Infinity, Infinity);
  if (states.every(({ patched }) => patched) && view?.requestMethod !== 'PATCH')
    yield 'it has lost its patch';
  if (states.every(({ disabled }) => disabled) && view?.status !== 'DISABLED')
    yield 'it has lost its disable';
}

/** A long wait for a fork's expiry is left to the sweeper. */
export function* idleForksExpire(lane: Lane): Iterable<string> {
  const { forkId, settings, view, sweeps } = lane;
  const mayBeKept = statesDuring(lane, Infinity, Infinity).some(({ active, patched }) => !active || patched);
  if (forkId && settings.forkTtl && view && sweeps && !mayBeKept) yield 'it has outlived its forkTtl';
}
