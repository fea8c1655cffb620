/** Finds the rows that are in each of several indexes, without reading any of them whole. */
import type { Row } from '../model/stored/rows/row.ts';
import { query, type Query } from './query.ts';
import type { Runtime } from './runtime.ts';

/** About as many keys as fit in the smallest read that DynamoDB charges for. */
const PAGE = 25;

/** Of an index that is sorted by the table's own sort key. */
export type IndexPartition = Pick<Query, 'partition' | 'index'>;

interface Bounds {
  readonly between: readonly [string, string];
  readonly descending: boolean;
}

/** A place in one partition. It only moves on, and does not read what it jumps over. */
class Place {
  readonly #runtime: Runtime;
  readonly #source: IndexPartition;
  readonly #bounds: Bounds;
  #held: Row[] = [];
  #ended = false;

  constructor(runtime: Runtime, source: IndexPartition, bounds: Bounds) {
    this.#runtime = runtime;
    this.#source = source;
    this.#bounds = bounds;
  }

  /** The first row at `sk` or beyond it. */
  from(sk: string): Promise<Row | undefined> {
    return this.#seek(sk, (row) => row.sk === sk || this.#isBeyond(row, sk));
  }

  after(sk: string): Promise<Row | undefined> {
    return this.#seek(sk, (row) => this.#isBeyond(row, sk));
  }

  #isBeyond(row: Row, sk: string): boolean {
    return this.#bounds.descending ? row.sk < sk : row.sk > sk;
  }

  async #seek(sk: string, isAhead: (row: Row) => boolean): Promise<Row | undefined> {
    const { between, descending } = this.#bounds;
    const rest = descending ? ([between[0], sk] as const) : ([sk, between[1]] as const);
    const request = { ...this.#source, between: rest, descending, limit: PAGE };
    let start: Query['start'];
    this.#held = this.#held.filter(isAhead);
    while (!this.#held.length && !this.#ended) {
      const { rows, next } = await query(this.#runtime, { ...request, start });
      this.#held = rows.filter(isAhead);
      this.#ended = !next;
      start = next;
    }
    return this.#held[0];
  }
}

/**
 * Goes through `leading`, and says of each row that it stops at whether `others` all have it. Where one lacks
 * it, the next stop is no sooner than that one's next row. So there are about as many stops as the shortest
 * partition has rows, and a caller that runs out of time always has a place to go on from.
 */
export async function* intersection(
  runtime: Runtime,
  leading: IndexPartition,
  others: readonly IndexPartition[],
  bounds: Bounds,
): AsyncGenerator<{ row: Row; inAll: boolean }> {
  const leader = new Place(runtime, leading, bounds);
  const followers = others.map((other) => new Place(runtime, other, bounds));
  let row = await leader.from(bounds.between[bounds.descending ? 1 : 0]);
  while (row) {
    const { sk } = row;
    const found = await Promise.all(followers.map((follower) => follower.from(sk)));
    if (found.includes(undefined)) return;
    const ahead = found.find((other) => other?.sk !== sk);
    yield { row, inAll: !ahead };
    row = await (ahead ? leader.from(ahead.sk) : leader.after(sk));
  }
}
