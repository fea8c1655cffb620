/** Offers the events of an intake to their task in turn. Only those for different forks go side by side. */
import { BadValue } from '../../model/contract/errors.ts';
import { laneId } from '../../model/stored/keys.ts';
import type { Pass } from '../../model/stored/rows/event.ts';
import type { IntakeRow } from '../../model/stored/rows/intake.ts';
import type { LaneRef, LaneRow } from '../../model/stored/rows/lane.ts';
import type { Meeting } from '../../model/stored/rows/trace.ts';
import { forkIdOf, isListening, matchesTask, triggersTask } from '../events/audience.ts';
import { offerToForks, offerToTask, paceOf, reachesForks } from '../events/offer.ts';
import { type OpenEvent, openEvent } from '../events/open.ts';
import { type Context, logFault } from '../invocation/context.ts';
import { settleAll } from '../invocation/parallel.ts';
import { type Lane, readLane } from '../lanes/lane.ts';
import { notListening } from '../trace/fates.ts';
import { writeNote } from '../trace/notes.ts';

/** Where to go on, once time has run out. */
export interface Stop {
  readonly row: IntakeRow;
  readonly from: NonNullable<IntakeRow['from']>;
}

function isFor(task: Lane, pass: Pass, event: OpenEvent): boolean {
  return pass.event.taskId === undefined ? matchesTask(event, task) : triggersTask(pass.event, task);
}

/**
 * A broadcast that is taken a second time must not reach the forks of later events, behind those. A request that was
 * repeated has a second turn, so the passes that follow it in its own item are looked at too.
 */
function isMadeAfter({ origin, originTurn }: LaneRow, { turn }: Pass, followers: readonly Pass[]): boolean {
  if (turn === undefined || originTurn === undefined) return false;
  return originTurn > turn || followers.some(({ id }) => id === origin);
}

/** One page of an intake being taken. */
class Taking {
  readonly #context: Context;
  readonly #gen: string;
  readonly #until: number;
  #task: Lane | undefined;
  /** By fork, its latest event that has been begun. Each follows the one before. */
  readonly #forks = new Map<string, Promise<unknown>>();
  #begun = 0;

  constructor(context: Context, { gen }: LaneRef, task: Lane | undefined, until: number) {
    this.#context = context;
    this.#gen = gen;
    this.#task = task;
    this.#until = until;
  }

  async run(rows: readonly IntakeRow[]): Promise<Stop | undefined> {
    try {
      return await this.#takeAll(rows);
    } finally {
      await settleAll([...this.#forks.values()]);
    }
  }

  async #takeAll(rows: readonly IntakeRow[]): Promise<Stop | undefined> {
    let isFirst = true;
    for (const row of rows) {
      for (const [index, pass] of row.passes.entries().drop(row.from?.index ?? 0)) {
        const from = index === row.from?.index ? row.from : { index };
        if (!isFirst && this.#isLate()) return { row, from };
        isFirst = false;
        const turn = this.#task?.settings.ordered ? `${row.sk}.${String(index).padStart(3, '0')}` : undefined;
        const after = await this.#orSetAside(
          pass,
          this.#take({ ...pass, turn }, from.after, row.passes.slice(index + 1)),
        );
        if (after !== undefined) return { row, from: { index, after } };
      }
    }
    return undefined;
  }

  #isLate(): boolean {
    return this.#context.clock.now() > this.#until;
  }

  /** An event that time cannot mend must not stop the rest. Its own message takes it to the dead-letter queue. */
  async #orSetAside<T>(pass: Pass, work: Promise<T>): Promise<T | undefined> {
    try {
      return await work;
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      logFault(this.#context, error, { namespace: pass.event.namespace, eventId: pass.event.id });
      await this.#context.queues.send({ type: 'event', run: { id: pass.id, event: pass.event } });
      return pass.peers ? undefined : this.#note(pass, []);
    }
  }

  /** Waits for the forks' events, which may have changed the task's row. */
  async #catchUp(): Promise<void> {
    if (!this.#forks.size || !this.#task) return;
    await settleAll([...this.#forks.values()]);
    this.#forks.clear();
    this.#begun = 0;
    this.#task = await readLane(this.#context, this.#task.ref);
  }

  /** Every way through a pass ends here. One that has `peers` meets no other task, so this is its first part. */
  async #note(pass: Pass, meetings: readonly (Meeting | undefined)[], optional = false): Promise<undefined> {
    const first = pass.peers !== undefined;
    await writeNote(this.#context, pass, {
      part: ['intake', this.#gen],
      first,
      meetings,
      optional: first && optional,
    });
  }

  async #offer(task: Lane, pass: Pass, event: OpenEvent): Promise<undefined> {
    const met = await offerToTask(this.#context, task, pass, event);
    return this.#note(pass, [met], met !== undefined);
  }

  /** Answers the fork after which a broadcast is to go on, if time ran out. */
  async #take(pass: Pass, from: string | undefined, followers: readonly Pass[]): Promise<string | undefined> {
    const context = this.#context;
    if (!this.#task) return this.#note(pass, []);
    const event = await openEvent(context, pass.event);
    const forkId = await forkIdOf(this.#task.settings, event);
    if (forkId === undefined || this.#begun >= paceOf(pass).width) await this.#catchUp();
    const task: Lane | undefined = this.#task;
    if (!task || !isFor(task, pass, event)) return this.#note(pass, []);
    if (!isListening(task, pass))
      return this.#note(pass, from === undefined ? [notListening(task, pass)] : []);
    if (forkId !== undefined) {
      const before = this.#forks.get(forkId) ?? Promise.resolve();
      const offered = before.then(() => this.#orSetAside(pass, this.#offer(task, pass, event)));
      // Its failure is thrown when it is waited for.
      offered.catch(() => undefined);
      this.#forks.set(forkId, offered);
      this.#begun++;
      return undefined;
    }
    if (!reachesForks(task, event))
      return from === undefined ? this.#offer(task, pass, event) : this.#note(pass, []);
    // No delivery can say how many there are to be.
    const broadcast = { pass: { ...pass, peers: undefined }, event };
    if (from === undefined) {
      const meetings = [await offerToTask(context, task, broadcast.pass, event)];
      await writeNote(context, pass, { part: ['lane', laneId(task.ref)], meetings, optional: true });
    }
    let after = from;
    do {
      const page = await offerToForks(
        context,
        task,
        broadcast,
        after,
        (fork) => !isMadeAfter(fork, pass, followers),
      );
      if ('meetings' in page) return this.#note(pass, page.meetings);
      ({ after } = page);
    } while (!this.#isLate());
    return after;
  }
}

/** The task is read after the rows, so each event sees every change that was made before it was sent. */
export async function takeInTurn(
  context: Context,
  ref: LaneRef,
  rows: readonly IntakeRow[],
  until: number,
): Promise<Stop | undefined> {
  return new Taking(context, ref, await readLane(context, ref), until).run(rows);
}
