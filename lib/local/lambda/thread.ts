import { createInterface } from 'node:readline';
import { inspect } from 'node:util';
import { Worker } from 'node:worker_threads';
import { siblingModule } from '../sibling.ts';
import type { Command, Numbered, Outcome, RuntimeSettings } from './messages.ts';

/** One execution environment. Unlike Lambda's it takes many invocations at once, to spare memory. */
export class Thread {
  readonly #worker: Worker;
  readonly #pending = new Map<number, (outcome: Outcome) => void>();
  readonly exited: Promise<void>;
  #nextId = 0;
  #usable = true;

  constructor(
    settings: RuntimeSettings,
    env: Record<string, string>,
    log: ((line: string) => void) | undefined,
  ) {
    // Lambda gives each of the young generation's three spaces 5% of the function's memory.
    const resourceLimits = { maxYoungGenerationSizeMb: 0.15 * Number(env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE) };
    const options = { workerData: settings, env, execArgv: [], resourceLimits, stdout: true, stderr: true };
    this.#worker = new Worker(siblingModule('runtime', import.meta.url), options);
    for (const output of [this.#worker.stdout, this.#worker.stderr]) {
      if (log) createInterface({ input: output, crlfDelay: Infinity }).on('line', log);
      else output.resume();
    }
    this.#worker.on('message', ({ id, ...outcome }: Numbered<Outcome>) => this.#settle(id, outcome));
    let crash: string | undefined;
    this.#worker.on('error', (error) => {
      this.#usable = false;
      crash = inspect(error);
      if (this.#pending.size === 0) log?.(`Runtime crashed: ${crash}`);
    });
    this.exited = new Promise((resolve) => {
      this.#worker.once('exit', (code) => {
        this.#usable = false;
        const error = crash ? `Runtime crashed: ${crash}` : `Runtime exited with code ${code}`;
        for (const id of this.#pending.keys()) this.#settle(id, { error });
        resolve();
      });
    });
  }

  get usable(): boolean {
    return this.#usable;
  }

  /**
   * Lambda destroys an environment that times out. This one may be serving others, so it takes no more
   * work and ends when they have.
   */
  send(command: Command, timeoutMs: number): Promise<Outcome> {
    const id = this.#nextId++;
    const timer = setTimeout(() => {
      this.#usable = false;
      this.#settle(id, { error: `Task timed out after ${timeoutMs / 1000} seconds` });
    }, timeoutMs);
    this.#worker.postMessage({ id, ...command });
    return new Promise<Outcome>((resolve) => this.#pending.set(id, resolve)).finally(() =>
      clearTimeout(timer),
    );
  }

  /** It takes no more work, and ends when it has none. */
  retire(): void {
    this.#usable = false;
    if (this.#pending.size === 0) void this.#worker.terminate();
  }

  async terminate(): Promise<void> {
    this.#usable = false;
    await this.#worker.terminate();
    await this.exited;
  }

  #settle(id: number, outcome: Outcome): void {
    this.#pending.get(id)?.(outcome);
    this.#pending.delete(id);
    if (!this.#usable && this.#pending.size === 0) void this.#worker.terminate();
  }
}
