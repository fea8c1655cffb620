/** Manages a plan's tasks through the API, and writes down when each request was sent and acknowledged. */
import { HOUR, SECOND } from '../../../lib/model/time/duration.ts';
import type { Definition } from '../plan/definitions.ts';
import type { Plan } from '../plan/plan.ts';
import type { PlannedChange, PlannedTask } from '../plan/tasks.ts';
import type { World } from '../world/world.ts';
import { call, expectStatus, lanePath, type Reply, type Span } from './client.ts';
import type { Receiver } from './receiver.ts';

export interface Change extends PlannedChange, Span {
  readonly taskId: string;
  readonly tries: number;
  /** The task's definition afterwards. Its body has a `version` that each change of it raises. */
  readonly definition: Definition;
}

type Meddling = [path: string, body: object, record: string[], subject: string];

export interface Pause {
  readonly taskId: string;
  readonly forkId: string | undefined;
  readonly pause: Span;
  readonly resume: Span;
}

export class Users {
  readonly changes: Change[] = [];
  readonly pauses: Pause[] = [];
  /** The tasks that were recovered, once for each request that may have done so. */
  readonly recovered: string[] = [];
  /** Deliveries that were retried or cancelled by hand, once for each request that may have done so. */
  readonly retried: string[] = [];
  readonly cancelled: string[] = [];
  readonly #world: World;
  readonly #plan: Plan;
  readonly #receiver: Receiver;

  constructor(world: World, plan: Plan, receiver: Receiver) {
    this.#world = world;
    this.#plan = plan;
    this.#receiver = receiver;
  }

  async act(): Promise<void> {
    const { tasks, dormant } = this.#plan;
    // In a dormant seed, the consumer stays away until the users come back.
    const consumers = dormant ? [] : [this.consume(), this.#consumeEagerly()];
    const owners = tasks.flatMap((task) => [this.#manage(task), this.#pause(task)]);
    await Promise.all([...owners, ...consumers, this.#meddle()]);
  }

  /** Pulls from each pull task, less and less often while it has nothing, until the pause is too long. */
  async consume(): Promise<void> {
    await this.#forEachPullTask(async ({ id }) => {
      for (let pause = SECOND; pause < 12 * HOUR;) {
        await this.#world.timeline.sleep(pause);
        pause = (await this.#receiver.pull(id)) ? SECOND / 2 : 3 * pause;
      }
    });
  }

  /** A second consumer, whose pulls race the events. */
  async #consumeEagerly(): Promise<void> {
    const { timeline, random } = this.#world;
    const until = Math.max(...this.#plan.sendings.map(({ at }) => at)) + 5 * SECOND;
    await this.#forEachPullTask(async ({ id }) => {
      for (const pause = random.pick([400, 3000]); timeline.now < until;) {
        await timeline.sleep(random.between(0, pause));
        await this.#receiver.pull(id);
      }
    });
  }

  async #forEachPullTask(act: (task: PlannedTask) => Promise<void>): Promise<void> {
    const pulled = this.#plan.tasks.filter(({ changes }) => changes.some(({ fields }) => fields?.pull));
    await Promise.all(pulled.map(act));
  }

  async #manage({ id, changes }: PlannedTask): Promise<void> {
    const { timeline } = this.#world;
    let definition: Definition = {};
    for (const [version, change] of changes.entries()) {
      await timeline.until(change.at);
      const sentAt = timeline.now;
      const ofTask = !change.forkId && { requestUrl: 'https://receiver.invalid/', requestBody: { version } };
      const fields = change.fields && { ...change.fields, ...ofTask };
      const { status, tries } = await this.#change(id, { ...change, fields }, `${id} ${version}`);
      if (fields && ofTask) definition = change.verb === 'patch' ? { ...definition, ...fields } : fields;
      // A fork that no event has made yet.
      if (status === 404 && change.verb !== 'delete') continue;
      this.changes.push({ ...change, taskId: id, sentAt, ackedAt: timeline.now, tries, definition });
    }
  }

  async #pause({ id: taskId, pauses }: PlannedTask): Promise<void> {
    const { timeline } = this.#world;
    for (const { at, forMs, forkId } of pauses) {
      const post = async (verb: string): Promise<Span & { status: number }> => {
        const sentAt = timeline.now;
        const { status } = expectStatus(
          await call(this.#world, 'POST', lanePath(taskId, forkId, verb)),
          200,
          404,
        );
        return { status, sentAt, ackedAt: timeline.now };
      };
      await timeline.until(at);
      const pause = await post('/pause');
      await timeline.sleep(forMs);
      const resume = await post('/resume');
      if (pause.status === 200) this.pauses.push({ taskId, forkId, pause, resume });
    }
  }

  async #change(id: string, { verb, forkId, fields }: PlannedChange, key: string): Promise<Reply> {
    const world = this.#world;
    if (verb === 'create')
      return expectStatus(
        await call(world, 'POST', 'tasks', { ...fields, id }, { idempotencyKey: key }),
        201,
      );
    if (verb === 'delete') return expectStatus(await call(world, 'DELETE', lanePath(id, forkId)), 204, 404);
    const reply = fields
      ? await call(world, verb.toUpperCase(), lanePath(id, forkId), fields)
      : await call(world, 'POST', lanePath(id, forkId, `/${verb}`));
    return expectStatus(reply, 200, forkId ? 404 : 200);
  }

  async #meddle(): Promise<void> {
    const { timeline, random } = this.#world;
    const { impatient } = this.#plan;
    for (let left = impatient ? 3 : random.pick([0, 0, 3]); left > 0; left--) {
      await timeline.sleep(random.between(2, 8) * SECOND + random.between(0, 100));
      const arrival = random.pick(this.#receiver.arrivals.slice(-2));
      if (!arrival) continue;
      const { id, taskId } = arrival;
      const retry: Meddling = [`deliveries/${id}/retry`, { now: impatient }, this.retried, id];
      const cancel: Meddling = [`deliveries/${id}/cancel`, {}, this.cancelled, id];
      const recover: Meddling = [`tasks/${taskId}/recover`, {}, this.recovered, taskId];
      const [path, body, record, subject] = random.pick(
        impatient ? [retry, retry, cancel, recover] : [retry, cancel],
      );
      const { status, tries, invocation } = await call(this.#world, 'POST', path, body);
      if (status === 200 || tries > 1 || invocation.disturbed)
        record.push(...Array<string>(tries).fill(subject));
    }
  }
}
