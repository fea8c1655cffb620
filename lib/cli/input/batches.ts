/** The sizes of a file's items, and the groups in which they are sent. */
import { stringifyJson } from '../../client/index.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import { CliError } from '../exit.ts';
import type { Entry } from './entry.ts';

/** In bytes, as JSON. */
export function sizeOf({ value, place }: Entry<unknown>): number {
  try {
    return Buffer.byteLength(stringifyJson(value));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new CliError(`${place()}: This nests more than ${LIMITS.nesting} levels deep.`);
  }
}

/** Groups of about one request's worth, so that no more than that is held. An item that `isAlone` is a group. */
export async function* batchesOf<Item extends { readonly size: number }>(
  items: AsyncIterable<Item>,
  isAlone: (item: Item) => boolean,
): AsyncGenerator<[Item, ...Item[]]> {
  let batch: [Item, ...Item[]] | undefined;
  let size = 0;
  for await (const item of items) {
    size += item.size;
    const hasRoom = batch && batch.length < LIMITS.batchItems && size < LIMITS.transferBytes;
    if (batch && hasRoom && !isAlone(batch[0]) && !isAlone(item)) batch.push(item);
    else {
      if (batch) yield batch;
      [batch, size] = [[item], item.size];
    }
  }
  if (batch) yield batch;
}
