import { setImmediate as settle } from 'node:timers/promises';

export const START = Date.UTC(2030, 0, 1);

/** A healthy seed takes a few thousand. */
const MAX_STEPS = 200_000;

interface Step {
  readonly time: number;
  readonly act: () => unknown;
}

/**
 * Virtual time. One step runs at a time, and everything that it sets off comes to rest before the next, so
 * the order of all work follows from the steps' times alone.
 */
export class Timeline {
  now = START;
  readonly trace: string[] = [];
  /** Latest first. */
  readonly #steps: Step[] = [];
  #taken = 0;

  get nextStepAt(): number {
    return this.#steps.at(-1)?.time ?? Infinity;
  }

  /** A promise that `act` returns is awaited with time standing still, so it must not wait for the timeline. */
  after(ms: number, act: () => unknown): Step {
    const step = { time: this.now + Math.max(0, Math.ceil(ms)), act };
    this.#steps.splice(this.#steps.findLastIndex(({ time }) => time > step.time) + 1, 0, step);
    return step;
  }

  cancel(step: Step): void {
    const index = this.#steps.indexOf(step);
    if (index >= 0) this.#steps.splice(index, 1);
  }

  sleep(ms: number): Promise<void> {
    return new Promise((resolve) => this.after(ms, resolve));
  }

  until(time: number): Promise<void> {
    return this.sleep(time - this.now);
  }

  note(line: string): void {
    this.trace.push(`${seconds(this.now).padStart(10)} ${line}`);
  }

  /** Runs `work`, and then whatever it has left behind, until nothing more happens. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    const { setTimeout, clearTimeout } = globalThis;
    // The SDK's back-off and an attempt's deadline use these.
    Object.assign(globalThis, {
      setTimeout: (act: (...values: unknown[]) => unknown, ms = 0, ...values: unknown[]) =>
        this.after(ms, () => void act(...values)),
      clearTimeout: (step: Step) => this.cancel(step),
    });
    try {
      let ended = false;
      const result = work().finally(() => (ended = true));
      result.catch(() => this.#steps.splice(0));
      await settle();
      for (let step; (step = this.#steps.pop()); await settle()) {
        if (++this.#taken > MAX_STEPS) throw new Error(`Still busy after ${MAX_STEPS} steps`);
        this.now = step.time;
        await step.act();
      }
      if (!ended) throw new Error('The work waits for something that will never happen');
      return await result;
    } finally {
      Object.assign(globalThis, { setTimeout, clearTimeout });
    }
  }
}

export function seconds(time: number): string {
  return `${((time - START) / 1000).toFixed(3)}s`;
}
