import type { Page } from './types/calls.ts';

/** Await it for one page, or use `for await` for every item of every page. */
export type Listing<Item> = Promise<Page<Item>> & AsyncIterable<Item>;

export function listing<Item>(
  start: string | null | undefined,
  read: (cursor: string | null | undefined) => Promise<Page<Item>>,
): Listing<Item> {
  // The server reads a bounded amount, so a narrow filter can give empty pages before the first match.
  const readFilled = async (cursor: typeof start): Promise<Page<Item>> => {
    let page = await read(cursor);
    while (!page.items.length && page.cursor) page = await read(page.cursor);
    return page;
  };
  const first = readFilled(start);
  return Object.assign(first, {
    async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
      for (let page = await first; ; page = await readFilled(page.cursor)) {
        yield* page.items;
        if (!page.cursor) return;
      }
    },
  });
}
