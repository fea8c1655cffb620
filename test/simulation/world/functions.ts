/** Lambda: the real handlers, each invocation on an instance of its own, and under its function's timeout. */
import { httpHandler } from '../../../lib/api/http.ts';
import { ALL_ROUTES } from '../../../lib/api/routes/index.ts';
import { deliveriesConsumer } from '../../../lib/engine/deliver.ts';
import { transport } from '../../../lib/engine/deliveries/transport.ts';
import { queueHandler } from '../../../lib/engine/invocation/consume.ts';
import { type Deadline, withContext } from '../../../lib/engine/invocation/context.ts';
import { sweep } from '../../../lib/engine/sweep.ts';
import { eventsConsumer } from '../../../lib/engine/trigger.ts';
import { TIMEOUT_SECONDS } from '../../../lib/model/deployment/functions.ts';
import { HOUR } from '../../../lib/model/time/duration.ts';
import { Instance, type Invocation } from './instance.ts';
import type { World } from './world.ts';

type Handler = (event: any, deadline: Deadline) => Promise<unknown>;

/** After this an idle instance is gone, and with it the bodies and subscriptions that it has cached. */
const KEPT_WARM_MS = HOUR;

const HANDLERS = {
  api: ({ runtime }) => httpHandler(runtime, ALL_ROUTES),
  trigger: ({ runtime }) => queueHandler(runtime, eventsConsumer),
  delivery(instance, world) {
    transport(instance.runtime).send = (request) => world.send(instance, request);
    return queueHandler(instance.runtime, deliveriesConsumer);
  },
  sweeper:
    ({ runtime }) =>
    (_event, deadline) =>
      withContext(runtime, deadline, sweep),
} satisfies Record<string, (instance: Instance, world: World) => Handler>;

export class Pool {
  readonly #world: World;
  readonly #name: keyof typeof HANDLERS;
  #idle: { instance: Instance; handler: Handler }[] = [];
  #started = 0;

  constructor(world: World, name: keyof typeof HANDLERS) {
    this.#world = world;
    this.#name = name;
  }

  /** Has no result if the invocation died or threw. */
  invoke(event: unknown, label: string): Promise<{ result?: any; invocation: Invocation }> {
    const { timeline, random, errors } = this.#world;
    // A call that outlives its invocation can still crash the instance.
    this.#idle = this.#idle.filter(
      ({ instance }) => !instance.dead && instance.invocation.endedAt > timeline.now - KEPT_WARM_MS,
    );
    const warm = this.#idle.splice(random.between(0, this.#idle.length - 1), 1)[0] ?? this.#start();
    const { instance, handler } = warm;
    const timeoutMs = TIMEOUT_SECONDS[this.#name] * 1000;
    timeline.note(`${instance.name} <- ${label}`);
    return new Promise((resolve) => {
      const end = (result?: unknown): void => {
        timeline.cancel(timeout);
        invocation.endedAt = timeline.now;
        if (!instance.dead) this.#idle.push(warm);
        resolve({ result, invocation });
      };
      const invocation: Invocation = {
        startedAt: timeline.now,
        endedAt: Infinity,
        // Such a call can have frozen it too.
        disturbed: instance.frozen,
        interrupted: instance.frozen,
        kill: () => {
          this.#world.gaveUp = true;
          instance.dead = invocation.disturbed = invocation.interrupted = true;
          end();
        },
      };
      const timeout = timeline.after(timeoutMs, () => {
        if (!invocation.disturbed) errors.push(`${instance.name} ran out of time`);
        timeline.note(`${instance.name} times out`);
        invocation.kill();
      });
      instance.invocation = invocation;
      handler(event, { getRemainingTimeInMillis: () => timeout.time - timeline.now }).then(end, (error) => {
        if (!invocation.disturbed && !error.message.includes('SQS refused')) errors.push(error.stack);
        this.#world.gaveUp = true;
        end();
      });
    });
  }

  #start(): { instance: Instance; handler: Handler } {
    const instance = new Instance(this.#world, `${this.#name}${++this.#started}`);
    return { instance, handler: HANDLERS[this.#name](instance, this.#world) };
  }
}
