/** Reads several sorted partitions, such as the shards of a listing, as one. */
import { SHARDS } from '../model/stored/keys.ts';
import type { Row } from '../model/stored/rows/row.ts';
import { type IndexPartition, intersection } from './intersect.ts';
import { pages, type Query } from './query.ts';
import type { Runtime } from './runtime.ts';

export interface Stream extends Pick<Query, 'partition' | 'index'> {
  readonly range?: readonly [string, string];
  /** Only the rows that these have too. */
  readonly alsoIn?: readonly IndexPartition[];
}

export interface Positioned {
  readonly position: string;
  readonly row: Row;
  /** The row came from an index, and has nothing but keys. */
  readonly keysOnly: boolean;
  /** The row is not of the list. It only shows how far the reading has come. */
  readonly passedOver?: boolean;
}

export function sharded(
  partition: (shard: string) => string,
  rest: Omit<Stream, 'partition'> = {},
): Stream[] {
  return SHARDS.map((shard) => ({ ...rest, partition: partition(shard) }));
}

interface Reading {
  readonly range: readonly [string, string];
  readonly descending: boolean;
  /** About how many rows the caller will take. */
  readonly expected: number;
}

async function* read(
  runtime: Runtime,
  stream: Stream,
  reading: Reading,
): AsyncGenerator<Positioned, undefined> {
  const [low, high] = reading.range;
  const [ownLow, ownHigh] = stream.range ?? reading.range;
  const between = [low > ownLow ? low : ownLow, high < ownHigh ? high : ownHigh] as const;
  if (between[0] > between[1]) return;
  if (stream.alsoIn?.length) {
    const bounds = { between, descending: reading.descending };
    for await (const { row, inAll } of intersection(runtime, stream, stream.alsoIn, bounds)) {
      yield { position: row.sk, row, keysOnly: true, passedOver: !inAll };
    }
    return;
  }
  const sortKey = (stream.index?.layout.sortKey ?? 'sk') as 'sk';
  for await (const rows of pages(runtime, {
    ...stream,
    between,
    descending: reading.descending,
    limit: reading.expected,
  })) {
    for (const row of rows) yield { position: row[sortKey], row, keysOnly: stream.index !== undefined };
  }
}

export async function* merged(
  runtime: Runtime,
  streams: readonly Stream[],
  reading: Reading,
): AsyncGenerator<Positioned> {
  const share = Math.ceil((1.5 * reading.expected) / Math.min(streams.length, SHARDS.length)) + 4;
  const heads = await Promise.all(
    streams.map(async (stream) => {
      const rest = read(runtime, stream, { ...reading, expected: share });
      return { rest, first: (await rest.next()).value };
    }),
  );
  // One stream can pass over a row that another has. The reader takes the first of the two.
  const precedes = (a: Positioned, b: Positioned): boolean =>
    a.position === b.position ? !a.passedOver : a.position < b.position !== reading.descending;
  for (;;) {
    let best: (typeof heads)[number] | undefined;
    for (const head of heads) {
      if (head.first && (!best?.first || precedes(head.first, best.first))) best = head;
    }
    if (!best?.first) return;
    yield best.first;
    best.first = (await best.rest.next()).value;
  }
}
