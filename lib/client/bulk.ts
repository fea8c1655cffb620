/** Work that takes the server several calls. */
import { LIMITS } from '../model/contract/limits.ts';
import { bodyOf } from './transport.ts';
import type { ItemResult, Progress, Selection } from './types/generated.ts';

export interface BulkResult {
  count: number;
  /** A result for each of `ids`, where those were given. One that is refused does not stop the others. */
  items: ItemResult[];
}

/** Starts at once. Await it for the total, or use `for await` to see each call; leaving the loop stops it. */
export type Bulk = Promise<BulkResult> & AsyncIterable<Progress>;

interface Step {
  readonly progress: Progress;
  readonly next: Promise<Step> | undefined;
}

/** Whoever follows the steps meets their failures, so these are not unhandled. */
function followed<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}

export function bulk(
  { ids, cursor: start }: Selection,
  act: (part: Selection, index: number) => Promise<Progress>,
): Bulk {
  let stopped = false;
  const take = async (index: number, cursor: Selection['cursor']): Promise<Step> => {
    const end = (index + 1) * LIMITS.batchItems;
    const progress = await act(
      ids ? { ids: ids.slice(end - LIMITS.batchItems, end) } : { ids, cursor },
      index,
    );
    const more = !stopped && (ids ? end < ids.length : progress.cursor);
    return { progress, next: more ? followed(take(index + 1, progress.cursor)) : undefined };
  };
  const first = take(0, start);
  async function* steps(): AsyncGenerator<Progress> {
    try {
      for (let step: Step | undefined = await first; step; step = await step.next) yield step.progress;
    } finally {
      stopped = true;
    }
  }
  const total = sum(steps());
  return Object.assign(total, {
    [Symbol.asyncIterator](): AsyncGenerator<Progress> {
      void followed(total);
      return steps();
    },
  });
}

async function sum(steps: AsyncIterable<Progress>): Promise<BulkResult> {
  const total: BulkResult = { count: 0, items: [] };
  for await (const { count, items = [] } of steps) {
    total.count += count;
    total.items.push(...items);
  }
  return total;
}

/** Sends a list of any length in batches that the server takes, and gives a result for each item in order. */
export async function inBatches<Item, Result>(
  all: readonly Item[],
  send: (batch: Item[], index: number) => Promise<{ items: Result[] }>,
): Promise<{ items: Result[] }> {
  const batches: Item[][] = [];
  let room = 0;
  for (const item of all) {
    const size = new TextEncoder().encode(bodyOf(item)).length + 1;
    const last = batches.at(-1);
    if (last && last.length < LIMITS.batchItems && size <= room) last.push(item);
    else {
      batches.push([item]);
      // Less the braces and the name of the list.
      room = LIMITS.transferBytes - 32;
    }
    room -= size;
  }
  const items: Result[] = [];
  for (const [index, batch] of batches.entries()) items.push(...(await send(batch, index)).items);
  return { items };
}
