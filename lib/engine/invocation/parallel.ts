import pLimit from 'p-limit';

/** Fills DynamoDB's batches, and stays under the SDK's 50 sockets. */
const WIDTH = 25;

/**
 * Like `Promise.all`, but a failure is thrown only once the rest has ended. Lambda freezes whatever is
 * still running when a handler returns, and one item's fault should not hold up the others.
 */
export async function settleAll<T extends readonly Promise<unknown>[] | []>(
  work: T,
): Promise<{ -readonly [Index in keyof T]: Awaited<T[Index]> }> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

/** Each begins when the one before has ended, and a failure stops the rest. */
export async function inSequence<T, R>(
  items: readonly T[],
  work: (item: T, index: number) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  for (const [index, item] of items.entries()) results.push(await work(item, index));
  return results;
}

export function inParallel<T, R>(
  items: readonly T[],
  work: (item: T, index: number) => Promise<R>,
  width = WIDTH,
): Promise<R[]> {
  if (items.length <= width) return settleAll(items.map(work));
  const limit = pLimit(width);
  return settleAll(items.map((item, index) => limit(work, item, index)));
}
