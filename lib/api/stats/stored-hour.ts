/** One hour's counts, as they are kept between calls. */
import { loadBody, storeBody } from '../../aws/bodies.ts';
import { pages } from '../../aws/query.ts';
import { logTtl } from '../../engine/retention.ts';
import { BadValue } from '../../model/contract/errors.ts';
import { timeOfPrefix } from '../../model/stored/ids.ts';
import { keys, partitions } from '../../model/stored/keys.ts';
import type { Counted, CountsRow } from '../../model/stored/rows/counts.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { MINUTE } from '../../model/time/duration.ts';
import { Counter, type Expiring } from './cells.ts';
import type { Job } from './scan.ts';

const CHECKED_AT_ONCE = 1000;

/** A call that runs out of time takes the statuses that another has read this recently. */
const RECENT_MS = MINUTE;

export async function readHours(
  { context, namespace }: Job,
  from: number,
  upTo: number,
): Promise<Map<number, CountsRow>> {
  const between = [keys.counts(namespace, from).sk, keys.counts(namespace, upTo - 1).sk] as const;
  const rows = await Array.fromAsync(
    pages<CountsRow>(context, { partition: partitions.counts(namespace), between, limit: 500 }),
  );
  return new Map(rows.flat().map((row) => [timeOfPrefix(row.sk), row]));
}

export class Hour {
  readonly start: number;
  /** It is counted from its start to just before this. */
  upTo: number;
  counted: Counted = { cells: [], open: [] };
  /** Its unfinished deliveries are counted as they are now, or were a moment ago. */
  isCurrent = true;
  checkedAt = 0;
  readonly #job: Job;
  readonly #row: CountsRow | undefined;
  #ttl = Infinity;
  #stoppedAt: string | undefined;
  #isChecked = false;
  #isChanged = false;

  constructor(job: Job, start: number, row: CountsRow | undefined) {
    this.#job = job;
    this.#row = row;
    this.start = this.upTo = start;
  }

  get isEmpty(): boolean {
    return !this.counted.cells.length && !this.counted.open.length;
  }

  /** Counts whose object has left the bucket are made again. */
  async load(): Promise<void> {
    const { counted, upTo = this.start, checkedAt = 0, ttl = Infinity } = this.#row ?? {};
    if (counted === undefined) return;
    try {
      this.counted = JSON.parse((await loadBody(this.#job.context, counted)).toString()) as Counted;
    } catch (error) {
      if (error instanceof BadValue) return;
      throw error;
    }
    [this.upTo, this.checkedAt, this.#ttl] = [upTo, checkedAt, ttl];
    this.#stoppedAt = this.#row?.stoppedAt;
    this.isCurrent = !this.counted.open.length || this.#job.startedAt - checkedAt < RECENT_MS;
  }

  /** Reads its unfinished deliveries again, first those that an earlier call had no time for. */
  async check(isLate: () => boolean): Promise<void> {
    const { context, namespace, startedAt } = this.#job;
    const { cells, open } = this.counted;
    const from = this.#stoppedAt ?? '';
    const sorted = open.toSorted((a, b) => (a.id < b.id ? -1 : 1));
    const owed = sorted.filter(({ id }) => id >= from);
    const inTurn = [...owed, ...sorted.filter(({ id }) => id < from)];
    const counter = new Counter();
    let read = 0;
    for (; read < inTurn.length && !isLate(); read += CHECKED_AT_ONCE) {
      const part = inTurn.slice(read, read + CHECKED_AT_ONCE);
      const rows = await Promise.all(
        part.map(({ id }) => context.store.get<DeliveryRow>(keys.delivery(namespace, id))),
      );
      for (const row of rows) if (row) counter.addRow(row);
    }
    if (!read) return;
    counter.add({ cells, open: inTurn.slice(read) });
    this.#take(counter);
    if (read >= owed.length) [this.isCurrent, this.checkedAt] = [true, startedAt];
    this.#stoppedAt = inTurn[read]?.id;
    this.#isChecked = true;
    this.#isChanged ||= this.counted.open.length < open.length || this.#stoppedAt !== this.#row?.stoppedAt;
  }

  /** Adds the minutes that follow, which have just been read. */
  extend(more: Expiring, upTo: number): void {
    const counter = new Counter();
    if (!this.counted.open.length) this.checkedAt = this.#job.startedAt;
    counter.add(this.counted);
    counter.add(more);
    this.#take(counter);
    [this.upTo, this.#ttl, this.#isChanged] = [upTo, Math.min(this.#ttl, more.ttl), true];
  }

  /**
   * The write loses to any warning of a change that has come since the item was read. A call that has run out of
   * time also stores that it has checked this hour, so that the next one begins with the others.
   */
  async save(isComplete: boolean): Promise<void> {
    const { context, namespace, startedAt } = this.#job;
    const isNews = this.#isChanged || (this.#isChecked && !isComplete);
    if (!isNews || (this.#row?.changingUntil ?? 0) > startedAt) return;
    const ttl = Math.min(this.#ttl, logTtl(context) ?? Infinity);
    await context.store.save<CountsRow>(this.#row, {
      ...keys.counts(namespace, this.start),
      counted: await storeBody(context, namespace, Buffer.from(JSON.stringify(this.counted))),
      upTo: this.upTo,
      checkedAt: this.checkedAt,
      stoppedAt: this.#stoppedAt,
      ttl: Number.isFinite(ttl) ? ttl : undefined,
    });
  }

  #take(counter: Counter): void {
    const { ttl, ...counted } = counter.all();
    [this.counted, this.#ttl] = [counted, Math.min(this.#ttl, ttl)];
  }
}
