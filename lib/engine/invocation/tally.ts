/** Lanes' counters. They are summed in memory and written together, so a crash can lose a few. */
import type { Store } from '../../aws/store.ts';
import type { ExecutionType } from '../../model/contract/status.ts';
import type { LogIds } from '../../model/deployment/telemetry.ts';
import { randomToken } from '../../model/stored/ids.ts';
import { keys, laneId } from '../../model/stored/keys.ts';
import { FORMAT } from '../../model/stored/layout.ts';
import type { Attempt, StatsRow } from '../../model/stored/rows/delivery.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';

interface Changes {
  readonly ref: LaneRef;
  readonly sums: Partial<Record<'executions' | 'succeeded' | 'failed' | 'errors', number>>;
  readonly firsts: Partial<Record<'firstExecutionAt' | 'firstErrorAt', number>>;
  readonly lasts: { -readonly [Name in 'lastExecution' | 'lastResponse' | 'lastError']?: StatsRow[Name] };
  /** Failures since the last success, and whether that success is among these changes. */
  streak?: { readonly errorRound: string; readonly failures: number; readonly broken: boolean };
}

export class Tally {
  readonly #store: Store;
  readonly #report: (error: unknown, ids: LogIds) => void;
  readonly #pending = new Map<string, Changes>();
  readonly #writing = new Map<string, Promise<void>>();

  constructor(store: Store, report: (error: unknown, ids: LogIds) => void) {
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

  succeeded(ref: LaneRef, errorRound: string): void {
    this.#add(ref, 'succeeded').streak = { errorRound, failures: 0, broken: true };
  }

  /** Without a error round, the failure was not the receiver's and does not count toward `maxErrors`. */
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

  async #write({ ref, sums, firsts, lasts, streak }: Changes): Promise<void> {
    const token = randomToken();
    const update = (added: object, set: object, condition = ''): Promise<unknown> => {
      const fixed = { ...lasts, ...set, token, v: FORMAT.first };
      const assignments = [
        ...Object.keys(fixed).map((name) => `#${name} = :${name}`),
        ...Object.keys(firsts).map((name) => `#${name} = if_not_exists(#${name}, :${name})`),
      ];
      const additions = Object.keys(added).map((name) => `#${name} :${name}`);
      const values = Object.entries({ ...added, ...firsts, ...fixed });
      return this.#store.update(keys.stats(ref), {
        expression: `SET ${assignments.join(', ')}${additions.length ? ` ADD ${additions.join(', ')}` : ''}`,
        // The token stops the SDK from adding twice when it repeats a write.
        condition: `(attribute_not_exists(#token) OR #token <> :token)${condition}`,
        values: Object.fromEntries(values.map(([name, value]) => [`:${name}`, value])),
      });
    };
    if (!streak) {
      await update(sums, {});
      return;
    }
    const { errorRound: streakOf, failures, broken } = streak;
    const continued =
      !broken && (await update({ ...sums, streak: failures }, { streakOf }, ' AND #streakOf = :streakOf'));
    if (!continued) await update(sums, { streakOf, streak: failures });
  }
}
