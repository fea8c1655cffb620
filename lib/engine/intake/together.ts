/** Lets the events of one request, which are stored side by side, enter the intakes in the order of their list. */
import type { Context } from '../invocation/context.ts';
import { type Entrant, enterIntakes } from './enter.ts';

/** One event's place in its request. Exactly one of these has effect: the first that is called. */
export interface Place {
  /** Resolves when it is in the intakes of its ordered tasks. */
  readonly enter: (entrant: Entrant) => Promise<void>;
  /** It was refused or is a duplicate, and those behind it go on. */
  leave(): void;
  /** Its sender will try it again, so those behind it must not get ahead. */
  fail(): void;
}

export function placesFor(context: Context, length: number): Place[] {
  const stored = Array.from({ length }, () => Promise.withResolvers<Entrant | 'left' | 'failed'>());
  const entered = Promise.all(stored.map(({ promise }) => promise)).then(async (all) => {
    const count = all.includes('failed') ? all.indexOf('failed') : length;
    await enterIntakes(
      context,
      all.slice(0, count).filter((each) => typeof each === 'object'),
    );
    return count;
  });
  return stored.map(({ resolve }, index) => ({
    async enter(entrant) {
      resolve(entrant);
      if (entrant.tasks.length && index >= (await entered))
        throw new Error('An earlier event of the batch could not be stored, and this one must follow it');
    },
    leave: () => resolve('left'),
    fail: () => resolve('failed'),
  }));
}
