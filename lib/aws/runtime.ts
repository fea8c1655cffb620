import { Logger } from '@aws-lambda-powertools/logger';
import { monotonicFactory } from 'ulid';
import type { ClientSettings } from './client-settings.ts';
import { Clients } from './clients.ts';
import { type Clock, systemClock } from './clock.ts';
import { type Config, readConfig, type Variables } from './config.ts';

/** What one copy of a function keeps between invocations. */
export interface Runtime {
  readonly config: Config;
  readonly clock: Clock;
  readonly clients: Clients;
  readonly log: Logger;
  /** Ascending, even within a millisecond. */
  readonly newUlid: () => string;
}

/** A ULID asks for 16 numbers, and each call for random bytes is slow. */
function pooledRandom(): () => number {
  let pool: number[] = [];
  return () => {
    if (!pool.length) pool = [...crypto.getRandomValues(new Uint8Array(256))];
    return (pool.pop() ?? 0) / 256;
  };
}

export function createRuntime(
  variables: Variables,
  clock: Clock = systemClock,
  aws?: ClientSettings,
): Runtime {
  const ulid = monotonicFactory(pooledRandom());
  return {
    config: readConfig(variables),
    clock,
    clients: new Clients(aws),
    log: new Logger({ serviceName: 'hookwheel' }),
    newUlid: () => ulid(clock.now()),
  };
}

/** State that a module keeps for as long as the runtime lives, such as a cache. */
export function perRuntime<T>(create: (runtime: Runtime) => T): (runtime: Runtime) => T {
  const made = new WeakMap<Config, T>();
  return (runtime) => {
    if (!made.has(runtime.config)) made.set(runtime.config, create(runtime));
    return made.get(runtime.config) as T;
  };
}
