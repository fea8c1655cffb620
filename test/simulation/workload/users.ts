/** Carries out a plan through the API, and writes down when each request was sent and acknowledged. */
import { HOUR, SECOND } from '../../../lib/model/time/duration.ts';
import type { World } from '../world/world.ts';
import { call, expectStatus, lanePath, type Reply } from './client.ts';
import type { Definition, Plan, PlannedChange, PlannedEvent, PlannedTask } from './plan.ts';
import type { Receiver } from './receiver.ts';

/** A request takes effect at some moment between the two. */
interface Span {
  readonly sentAt: number;
  readonly ackedAt: number;
}

export interface Change extends PlannedChange, Span {
  readonly taskId: string;
  readonly tries: number;
  /** The task's definition afterwards. Its body has a `version` that each change of it raises. */
  readonly definition: Definition;
}

export interface SentEvent extends PlannedEvent, Span {
  readonly id: string;
}

export class Users {
  readonly changes: Change[] = [];
  readonly events: SentEvent[] = [];
  /** Deliveries that were retried or cancelled by hand. */
  readonly retried = new Set<string>();
  readonly cancelled = new Set<string>();
  readonly #world: World;
  readonly #plan: Plan;
  readonly #receiver: Receiver;

  constructor(world: World, plan: Plan, receiver: Receiver) {
    this.#world = world;
    this.#plan = plan;
    this.#receiver = receiver;
  }

  async act(): Promise<void> {
    const { tasks, events } = this.#plan;
    await Promise.all([
      ...tasks.map((task) => this.#manage(task)),
      ...events.map((event) => this.#send(event)),
      this.consume(),
      this.consume(30 * SECOND),
      this.#meddle(),
    ]);
  }

  /** Pulls from each pull task, less and less often while it has nothing, until the pause is too long. */
  async consume(longestPauseMs = 12 * HOUR): Promise<void> {
    const pulled = this.#plan.tasks.filter(({ changes }) => changes.some(({ fields }) => fields?.pull));
    const consume = async ({ id }: PlannedTask): Promise<void> => {
      for (let pause = SECOND; pause < longestPauseMs;) {
        await this.#world.timeline.sleep(pause);
        pause = (await this.#receiver.pull(id)) ? SECOND / 2 : 3 * pause;
      }
    };
    await Promise.all(pulled.map(consume));
  }

  async #manage({ id, changes }: PlannedTask): Promise<void> {
    const { timeline } = this.#world;
    let definition: Definition = {};
    for (const [version, change] of changes.entries()) {
      await timeline.until(change.at);
      const sentAt = timeline.now;
      const fields = change.fields && {
        ...change.fields,
        requestUrl: 'https://receiver.invalid/',
        requestBody: { version },
      };
      const { status, tries } = await this.#change(id, { ...change, fields }, `${id} ${version}`);
      if (fields) definition = change.verb === 'patch' ? { ...definition, ...fields } : fields;
      // A fork that no event has made yet.
      if (status === 404 && change.verb !== 'delete') continue;
      this.changes.push({ ...change, taskId: id, sentAt, ackedAt: timeline.now, tries, definition });
    }
  }

  async #change(id: string, { verb, forkId, fields }: PlannedChange, key: string): Promise<Reply> {
    const world = this.#world;
    if (verb === 'create')
      return expectStatus(await call(world, 'POST', 'tasks', { ...fields, id }, key), 201);
    if (verb === 'delete') return expectStatus(await call(world, 'DELETE', lanePath(id, forkId)), 204, 404);
    if (fields) return expectStatus(await call(world, verb.toUpperCase(), lanePath(id, forkId), fields), 200);
    return expectStatus(await call(world, 'POST', lanePath(id, forkId, `/${verb}`)), 200, forkId ? 404 : 200);
  }

  async #send(event: PlannedEvent): Promise<void> {
    const { timeline, random, faults } = this.#world;
    const { number, name, taskId, forkId, wanted, large } = event;
    await timeline.until(event.at);
    const sentAt = timeline.now;
    const padding = large ? random.bytes(3000).toString('base64') : undefined;
    const byPath = this.#plan.tasks.every(({ definition }) => definition.forkIdPath);
    const body = {
      eventPattern: taskId ? undefined : name,
      forkId: byPath ? undefined : forkId,
      requestBody: { number, wanted, fork: forkId, padding },
    };
    // Without a key, a request that has to be repeated is a second event.
    const key = faults.mild && random.chance(0.5) ? undefined : `event ${number}`;
    const post = (): Promise<Reply> =>
      call(this.#world, 'POST', taskId ? `tasks/${taskId}/trigger` : 'events', body, key);
    const replies = await Promise.all(key && random.chance(0.15) ? [post(), post()] : [post()]);
    const accepted = replies.filter((reply) => expectStatus(reply, 202, taskId ? 404 : 202).status === 202);
    const ids = new Set(accepted.map((reply) => reply.body.id));
    if (ids.size > 1) throw new Error(`One idempotency key made the events ${[...ids].join(' and ')}`);
    for (const id of ids) this.events.push({ ...event, id, sentAt, ackedAt: timeline.now });
  }

  async #meddle(): Promise<void> {
    const { timeline, random } = this.#world;
    for (let left = random.pick([0, 0, 3]); left > 0; left--) {
      await timeline.sleep(random.between(2, 8) * SECOND + random.between(0, 100));
      const arrival = random.pick(this.#receiver.arrivals.slice(-2));
      if (!arrival) continue;
      const verb = random.pick(['retry', 'cancel']);
      const { status, tries, invocation } = await call(
        this.#world,
        'POST',
        `deliveries/${arrival.id}/${verb}`,
      );
      const perhaps = status === 200 || tries > 1 || invocation.disturbed;
      if (perhaps) (verb === 'retry' ? this.retried : this.cancelled).add(arrival.id);
    }
  }
}
