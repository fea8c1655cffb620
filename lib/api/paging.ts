/** Lists and bulk calls. A cursor is a position in an order that never changes, so none is skipped or repeated. */
import { merged, type Positioned, type Stream } from '../aws/merge.ts';
import { HIGHEST } from '../aws/query.ts';
import type { Context } from '../engine/invocation/context.ts';
import { inParallel } from '../engine/invocation/parallel.ts';
import { invalidField } from '../model/contract/errors.ts';
import { LIMITS } from '../model/contract/limits.ts';
import { digest } from '../model/stored/ids.ts';
import type { Key, Row } from '../model/stored/rows/row.ts';
import { SECOND } from '../model/time/duration.ts';

const DEFAULT_LIMIT = 50;
const CHUNK = 100;
/** A call that has read this much, or for this long, answers with what it has and a cursor. */
const MAX_ROWS = 20_000;
const MAX_MS = 8 * SECOND;
const MAX_ACTIONS = 1000;

export interface Listing<T extends Row> {
  /** What a cursor is good for. It names the namespace. */
  readonly name: string;
  readonly streams: readonly Stream[];
  readonly range?: readonly [string, string];
  /** Filters on keys alone, which saves reading the row. */
  readonly admits?: (key: Key) => boolean;
  readonly keeps?: (row: T) => boolean;
}

export interface Paging {
  readonly limit?: number | undefined;
  readonly cursor?: string | null | undefined;
  readonly order?: 'asc' | 'desc' | undefined;
}

/** The checksum catches mistakes. It guards nothing: a position can only move within the caller's own list. */
function cursorOf(scope: string, position: string): string {
  return Buffer.from(digest(12, scope, position) + position).toString('base64url');
}

function positionOf(scope: string, cursor: string): string {
  const position = Buffer.from(cursor, 'base64url').toString().slice(12);
  if (position && cursorOf(scope, position) === cursor) return position;
  throw invalidField('cursor', 'was not given by this list, in this namespace and order');
}

interface Chunk<T> {
  readonly found: readonly { readonly row: T; readonly cursor: string }[];
  /** Where to go on from, or null at the end of the list. */
  readonly cursor: string | null;
}

async function* chunks<T extends Row>(
  context: Context,
  listing: Listing<T>,
  paging: Paging,
  expected: number,
): AsyncGenerator<Chunk<T>> {
  const descending = paging.order !== 'asc';
  const scope = `${listing.name} ${descending}`;
  const [low, high] = listing.range ?? ['\u0001', HIGHEST];
  let last = paging.cursor ? positionOf(scope, paging.cursor) : undefined;
  const range = descending
    ? ([low, last && last < high ? last : high] as const)
    : ([last && last > low ? last : low, high] as const);
  const load = async (batch: readonly Positioned[]): Promise<Chunk<T>['found']> => {
    const admitted = batch.filter(({ row, passedOver }) => !passedOver && (listing.admits?.(row) ?? true));
    const rows = await Promise.all(
      admitted.map(async ({ row, keysOnly }) => (keysOnly ? context.store.get<T>(row) : (row as T))),
    );
    return admitted.flatMap(({ position }, index) => {
      const row = rows[index];
      return row && (listing.keeps?.(row) ?? true) ? [{ row, cursor: cursorOf(scope, position) }] : [];
    });
  };
  const startedAt = context.clock.now();
  let batch: Positioned[] = [];
  let read = 0;
  for await (const next of merged(context, listing.streams, { range, descending, expected })) {
    if (next.position === last) continue;
    if (last !== undefined && batch.length >= (read ? CHUNK : Math.min(CHUNK, expected))) {
      yield { found: await load(batch), cursor: cursorOf(scope, last) };
      read += batch.length;
      batch = [];
      if (read >= MAX_ROWS || context.clock.now() - startedAt > MAX_MS) return;
    }
    batch.push(next);
    last = next.position;
  }
  yield { found: await load(batch), cursor: null };
}

/** `view` can also leave a row out. */
export async function listPage<T extends Row, Item>(
  context: Context,
  listing: Listing<T>,
  paging: Paging,
  view: (row: T) => Promise<Item | undefined> | Item | undefined,
): Promise<{ items: Item[]; cursor: string | null }> {
  const { limit = DEFAULT_LIMIT } = paging;
  const items: Item[] = [];
  let cursor: string | null = null;
  let bytes = 0;
  for await (const chunk of chunks(context, listing, paging, limit + 1)) {
    const views = await Promise.all(chunk.found.map(async ({ row }) => view(row)));
    for (const [index, found] of chunk.found.entries()) {
      const item = views[index];
      if (item === undefined) continue;
      bytes += Buffer.byteLength(JSON.stringify(item)) + 1;
      // Only on meeting one item too many, so that the last page has no cursor.
      if (items.length === limit || bytes > LIMITS.transferBytes - 4096) return { items, cursor };
      items.push(item);
      cursor = found.cursor;
    }
    cursor = chunk.cursor;
  }
  return { items, cursor };
}

/** Acts on a bounded part of a list, oldest first. `act` answers whether the row counts. */
export async function actOnPage<T extends Row>(
  context: Context,
  listing: Listing<T>,
  { cursor: from }: Pick<Paging, 'cursor'>,
  act: (row: T) => Promise<boolean>,
): Promise<{ count: number; cursor: string | null }> {
  let count = 0;
  let cursor: string | null = null;
  for await (const chunk of chunks(context, listing, { cursor: from, order: 'asc' }, MAX_ACTIONS)) {
    count += (await inParallel(chunk.found, ({ row }) => act(row))).filter(Boolean).length;
    cursor = chunk.cursor;
    if (count >= MAX_ACTIONS) break;
  }
  return { count, cursor };
}
