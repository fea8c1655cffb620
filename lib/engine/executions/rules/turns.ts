/**
 * Whose call gets a rule thread next. A running call cannot be put aside, so order alone would leave a quick rule
 * waiting behind slow ones. A few threads are therefore kept for those who have none.
 */

/** For anybody. */
const SHARED_THREADS = 8;
/** The next two only for a task that has no call running. */
const THREADS_FOR_NEW_TASKS = 10;
/** The last two only for a namespace that has none. An idle thread holds about 10 MB of the function's 1 GB. */
const THREADS = 12;

export interface Owner {
  readonly namespace: string;
  /** Its forks count as the task. */
  readonly taskId: string;
}

interface Turn extends Owner {
  readonly start: () => void;
}

/** How many running calls belong to a waiting call's namespace, and to its task. */
interface Standing {
  readonly turn: Turn;
  readonly ofNamespace: number;
  readonly ofTask: number;
}

function threadsOpenTo({ ofNamespace, ofTask }: Standing): number {
  if (ofNamespace === 0) return THREADS;
  return ofTask === 0 ? THREADS_FOR_NEW_TASKS : SHARED_THREADS;
}

function hasLess(one: Standing, other: Standing): boolean {
  return (one.ofNamespace - other.ofNamespace || one.ofTask - other.ofTask) < 0;
}

export class Turns {
  readonly #running = new Set<Turn>();
  /** Oldest first. */
  readonly #waiting = new Set<Turn>();

  async take<T>({ namespace, taskId }: Owner, work: () => Promise<T>): Promise<T> {
    const { promise: started, resolve: start } = Promise.withResolvers<void>();
    const turn = { namespace, taskId, start };
    this.#waiting.add(turn);
    this.#startWhatCan();
    await started;
    try {
      return await work();
    } finally {
      this.#running.delete(turn);
      this.#startWhatCan();
    }
  }

  #startWhatCan(): void {
    for (let turn = this.#next(); turn; turn = this.#next()) {
      this.#waiting.delete(turn);
      this.#running.add(turn);
      turn.start();
    }
  }

  /** Of the namespace that has the fewest threads, the task that has the fewest, and of that the oldest call. */
  #next(): Turn | undefined {
    const running = [...this.#running];
    let best: Standing | undefined;
    for (const turn of this.#waiting) {
      const inNamespace = running.filter(({ namespace }) => namespace === turn.namespace);
      const ofTask = inNamespace.filter(({ taskId }) => taskId === turn.taskId).length;
      const standing = { turn, ofNamespace: inNamespace.length, ofTask };
      const mayStart = running.length < threadsOpenTo(standing);
      if (mayStart && (!best || hasLess(standing, best))) best = standing;
    }
    return best?.turn;
  }
}
