/** Lanes' counters. They are summed in memory and written together, so a crash can lose a few. */
import { allOf, type Merge, stillAsIn } from '../../aws/expressions.ts';
import { perRuntime, type Runtime } from '../../aws/runtime.ts';
import type { Store } from '../../aws/store.ts';
import type { ExecutionType } from '../../model/contract/status.ts';
import type { LogIds } from '../../model/deployment/telemetry.ts';
import { digest, randomToken } from '../../model/stored/ids.ts';
import { keys, laneId } from '../../model/stored/keys.ts';
import { FORMAT } from '../../model/stored/layout.ts';
import type { Attempt, StatsRow } from '../../model/stored/rows/delivery.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import { MINUTE } from '../../model/time/duration.ts';

interface Changes {
  readonly ref: LaneRef;
  readonly sums: Partial<Record<'executions' | 'succeeded' | 'failed' | 'errors', number>>;
  readonly firsts: Partial<Record<'firstExecutionAt' | 'firstErrorAt', number>>;
  readonly lasts: {
    -readonly [Name in 'lastExecution' | 'lastResponse' | 'lastError' | 'lastSuccessAt']?: StatsRow[Name];
  };
  /** Failures since the last success, and whether that success is among these changes. */
  streak?: { readonly errorRound: string; readonly failures: number; readonly broken: boolean };
}

/** Longer than a request that has timed out can still be on its way. */
const WRITER_KEPT_MS = 5 * MINUTE;
const STALE_WRITERS = 4;

/** Makes one write at a time, each with a later stamp than the last. */
interface Writer {
  readonly name: `w_${string}`;
  stamp: number;
}

const idleWriters = perRuntime((): Writer[] => []);

/**
 * The SDK can repeat a write that succeeded, after others have written in between. So the item remembers each
 * writer's latest stamp, and refuses a write that is not later.
 */
export class Tally {
  readonly #runtime: Runtime;
  readonly #store: Store;
  readonly #report: (error: unknown, ids: LogIds) => void;
  readonly #pending = new Map<string, Changes>();
  readonly #writing = new Map<string, Promise<void>>();

  constructor(runtime: Runtime, store: Store, report: (error: unknown, ids: LogIds) => void) {
    this.#runtime = runtime;
    this.#store = store;
    this.#report = report;
  }

  execution(ref: LaneRef, type: ExecutionType, at: number): void {
    const { firsts, lasts } = this.#add(ref, 'executions');
    firsts.firstExecutionAt ??= at;
    lasts.lastExecution = { at, type };
  }

  response(ref: LaneRef, { status, headers, body }: Attempt): void {
    if (status !== undefined) this.#changes(ref).lasts.lastResponse = { status, headers, body };
  }

  error(ref: LaneRef, type: ExecutionType, at: number, message: string): void {
    const { firsts, lasts } = this.#add(ref, 'errors');
    firsts.firstErrorAt ??= at;
    lasts.lastError = { at, type, message };
  }

  succeeded(ref: LaneRef, errorRound: string, at: number): void {
    const changes = this.#add(ref, 'succeeded');
    changes.streak = { errorRound, failures: 0, broken: true };
    changes.lasts.lastSuccessAt = at;
  }

  /** Without an error round, the failure does not count toward `maxErrors`. */
  failed(ref: LaneRef, errorRound?: string): void {
    const changes = this.#add(ref, 'failed');
    if (errorRound === undefined) return;
    const { failures = 0, broken = false } = changes.streak?.errorRound === errorRound ? changes.streak : {};
    changes.streak = { errorRound, failures: failures + 1, broken };
  }

  /** Never throws: work that is done is not done again for the sake of its counters. */
  async flush(ref: LaneRef): Promise<void> {
    const id = laneId(ref);
    const changes = this.#pending.get(id);
    if (changes) {
      this.#pending.delete(id);
      const { namespace, taskId, forkId } = ref;
      const write = (this.#writing.get(id) ?? Promise.resolve())
        .then(() => this.#write(changes))
        .catch((error: unknown) => this.#report(error, { namespace, taskId, forkId }));
      this.#writing.set(id, write);
    }
    await this.#writing.get(id);
  }

  async flushAll(): Promise<void> {
    const started = [...this.#pending.values()].map(({ ref }) => this.flush(ref));
    await Promise.all([...started, ...this.#writing.values()]);
  }

  #changes(ref: LaneRef): Changes {
    const changes = this.#pending.get(laneId(ref)) ?? { ref, sums: {}, firsts: {}, lasts: {} };
    this.#pending.set(laneId(ref), changes);
    return changes;
  }

  #add(ref: LaneRef, name: keyof Changes['sums']): Changes {
    const changes = this.#changes(ref);
    changes.sums[name] = (changes.sums[name] ?? 0) + 1;
    return changes;
  }

  async #write(changes: Changes): Promise<void> {
    const idle = idleWriters(this.#runtime);
    const writer = idle.pop() ?? { name: `w_${digest(6, randomToken())}`, stamp: 0 };
    writer.stamp = Math.max(this.#runtime.clock.now(), writer.stamp + 1);
    try {
      const row = await this.#addTo(changes, writer);
      if (row) await this.#forgetWriters(row);
    } finally {
      idle.push(writer);
    }
  }

  async #addTo(
    { ref, sums, firsts, lasts, streak }: Changes,
    { name, stamp }: Writer,
  ): Promise<StatsRow | undefined> {
    const isNew = `attribute_not_exists(#${name}) OR #${name} < :${name}`;
    const merge = (add: Merge['add'], set: object, condition = isNew): Promise<StatsRow | undefined> =>
      this.#store.merge(keys.stats(ref), {
        set: { ...lasts, ...set, [name]: stamp, v: FORMAT.first },
        setIfAbsent: firsts,
        add,
        condition,
      });
    if (!streak) return merge(sums, {});
    const { errorRound: streakOf, failures, broken } = streak;
    if (broken) return merge(sums, { streakOf, streak: failures });
    const goOn = (): Promise<StatsRow | undefined> =>
      merge({ ...sums, streak: failures }, { streakOf }, `(${isNew}) AND #streakOf = :streakOf`);
    const isFirst = `(${isNew}) AND (attribute_not_exists(#streakOf) OR #streakOf <> :streakOf)`;
    // Of several who would begin a round's run of failures at once, one does, and the others add to it.
    return (
      (await goOn()) ??
      (await merge(sums, { streakOf, streak: failures }, isFirst)) ??
      (await goOn()) ??
      merge(sums, {})
    );
  }

  /** Keeps the item small. Several go at once, since that takes a write. */
  async #forgetWriters(row: StatsRow): Promise<void> {
    const keptFrom = this.#runtime.clock.now() - WRITER_KEPT_MS;
    const stale = Object.keys(row)
      .filter((name): name is Writer['name'] => name.startsWith('w_'))
      .filter((name) => (row[name] ?? 0) < keptFrom)
      .slice(0, 50);
    if (stale.length < STALE_WRITERS) return;
    const set = Object.fromEntries(stale.map((name) => [name, undefined]));
    await this.#store.merge(row, { set, ...allOf(stillAsIn(row, stale)) });
  }
}
