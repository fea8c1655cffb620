import { setTimeout as sleep } from 'node:timers/promises';

export { sleep };

export const DEFAULT_WAIT_MS = 90_000;

/** Repeats `check` until it stops throwing, and gives its result. Put `expect` calls inside it. */
export async function eventually<T>(check: () => T | Promise<T>, timeoutMs = DEFAULT_WAIT_MS): Promise<T> {
  const deadline = performance.now() + timeoutMs;
  for (let pauseMs = 20; ; pauseMs = Math.min(pauseMs * 1.5, 250)) {
    const startedAt = performance.now();
    try {
      return await check();
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
    // A check that lists or traces takes the stack's time from the very work that it waits for.
    await sleep(Math.max(pauseMs, Math.min(1000, 3 * (performance.now() - startedAt))));
  }
}

/** A promise that never settles, for a receiver that hangs. */
export function never(): Promise<never> {
  return new Promise(() => undefined);
}
