import { ttlAt } from '../../aws/items.ts';
import { digest, randomToken } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import { decodeMessage, type DeliveriesMessage } from '../../model/stored/messages.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { HangingRow } from '../../model/stored/rows/slot.ts';
import { DAY, SECOND } from '../../model/time/duration.ts';
import { type Context, logFault, startingTimeLeft } from '../invocation/context.ts';
import { handOn, occupantsOf, readDeferred, shareOf } from './hanging.ts';

const LOOK_MS = SECOND;
/** With a third of the invocations, this lets about as many attempts fly as all of them would at ten each. */
const DEFERRED_AT_ONCE = 32;
/** An expression is at most 4 KB. */
const REMOVED_AT_ONCE = 100;

export type Handler = (context: Context, message: DeliveriesMessage) => Promise<void>;

/** One invocation's work for one task, and its place in that task's share. See share.ts. */
export class Occupant {
  readonly #context: Context;
  readonly #task: LaneRef;
  readonly #handle: Handler;
  readonly #name = `by${digest(8, randomToken())}`;
  readonly #working = new Set<Promise<unknown>>();
  /** Set once this has tried to enter the row. True if it was let in. */
  #admitted: Promise<boolean> | undefined;
  #serving: Promise<void> | undefined;
  #hangs = false;
  /** The share was used up when this entered, so messages are being stored. */
  #crowded = false;
  left = false;

  constructor(context: Context, task: LaneRef, handle: Handler) {
    this.#context = context;
    this.#task = task;
    this.#handle = handle;
  }

  /** False, with nothing done, if the task's attempts hang and its share is used up. */
  async run(known: HangingRow | undefined, work: () => Promise<void>): Promise<boolean> {
    const { live } = occupantsOf(this.#context, known);
    const limited = !this.#hangs && (this.#admitted !== undefined || live.some(({ hangs }) => hangs));
    if (limited && !this.#admitted && live.length >= shareOf(this.#context)) return false;
    if (limited && !(await this.#admit())) return false;
    const working = this.#track(work());
    if (limited) this.#serve();
    await working;
    return true;
  }

  /** For a message that asks for the stored ones to be taken on. */
  async takeOver(): Promise<void> {
    if (!(await readDeferred(this.#context, this.#task, 1)).length) return;
    if (!this.#hangs && !(await this.#admit())) return;
    this.#crowded = true;
    this.#serve();
  }

  /** Resolves when this has left the row, if it has entered. */
  async finish(): Promise<void> {
    await this.#serving;
  }

  /** An attempt that is under way enters whether or not there is room. */
  noteHang(): void {
    if (this.#hangs || this.left) return;
    this.#hangs = true;
    const enter = (): Promise<number> => this.#enter();
    this.#track((this.#admitted ?? Promise.resolve()).then(enter, enter)).catch((error: unknown) =>
      logFault(this.#context, error),
    );
    this.#serve();
  }

  #track<T>(work: Promise<T>): Promise<T> {
    const ended: Promise<unknown> = Promise.allSettled([work]).then(() => this.#working.delete(ended));
    this.#working.add(ended);
    return work;
  }

  #admit(): Promise<boolean> {
    const admit = async (): Promise<boolean> => {
      if ((await this.#enter()) <= shareOf(this.#context)) return true;
      if (!this.#hangs) await this.#exit();
      return false;
    };
    return (this.#admitted ??= admit());
  }

  /** Answers how many are in the row. */
  async #enter(): Promise<number> {
    const { store, clock, queues, timeLeft } = this.#context;
    const until = clock.now() + timeLeft();
    const row = await store.merge<HangingRow>(keys.hanging(this.#task), {
      set: { [this.#name]: { until, hangs: this.#hangs }, ttl: ttlAt(until + DAY) },
    });
    const { live, dead } = occupantsOf(this.#context, row);
    if (dead.length) await this.#remove(dead.slice(0, REMOVED_AT_ONCE));
    const stays = this.#hangs || live.length <= shareOf(this.#context);
    const fills = stays && !this.#crowded && live.length >= shareOf(this.#context);
    this.#crowded ||= fills;
    // In case those who fill the share all die.
    if (fills) await queues.send({ type: 'deferred', lane: this.#task }, Math.ceil(timeLeft() / SECOND) + 2);
    return live.length;
  }

  #remove(names: readonly string[]): Promise<HangingRow | undefined> {
    const set = Object.fromEntries(names.map((name) => [name, undefined]));
    return this.#context.store.merge(keys.hanging(this.#task), { set, condition: 'attribute_exists(#pk)' });
  }

  async #exit(): Promise<void> {
    await handOn(this.#context, this.#task, await this.#remove([this.#name]));
  }

  #serve(): void {
    const serve = async (): Promise<void> => {
      try {
        while ((await this.#takeDeferred()) || this.#working.size) {
          await Promise.race([Promise.all(this.#working), this.#context.clock.sleep(LOOK_MS)]);
        }
      } finally {
        this.left = true;
        await Promise.all(this.#working);
        await this.#exit();
      }
    };
    this.#serving ??= serve().catch((error: unknown) => logFault(this.#context, error));
  }

  /** True if it has started some. */
  async #takeDeferred(): Promise<boolean> {
    const context = this.#context;
    const room = DEFERRED_AT_ONCE - this.#working.size;
    if (!this.#crowded || room <= 0 || startingTimeLeft(context) <= 0) return false;
    const rows = await readDeferred(context, this.#task, room);
    await Promise.all(rows.map((row) => context.store.delete(row)));
    for (const row of rows) {
      const message = decodeMessage(row.message) as DeliveriesMessage;
      const giveBack = (error: unknown): Promise<void> => {
        logFault(context, error);
        return context.queues.send(message);
      };
      this.#track(this.#handle(context, message).catch(giveBack)).catch((error: unknown) =>
        logFault(context, error),
      );
    }
    if (rows.length === room)
      await handOn(context, this.#task, await context.store.get(keys.hanging(this.#task)));
    return rows.length > 0;
  }
}
