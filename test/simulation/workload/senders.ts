/** Sends and replays a plan's events, and writes down when each request was sent and acknowledged. */
import { SECOND } from '../../../lib/model/time/duration.ts';
import type { PlannedEvent, Replay, Sending } from '../plan/events.ts';
import type { Plan } from '../plan/plan.ts';
import type { World } from '../world/world.ts';
import { call, callForEach, type CallOptions, expectStatus, type Reply, type Span } from './client.ts';

const SOURCE = {
  provider: 'token',
  query: 'token',
  secret: 'a-token-of-the-source',
  typePath: 'type',
  idPath: 'number',
};

export interface SentEvent extends PlannedEvent, Span {
  readonly id: string;
  /** The same for the events of one batch. */
  readonly request: number;
  /** Its request was made more than once before it got its answer. */
  readonly repeated: boolean;
}

export interface SentReplay extends Span {
  /** Without one, it was of all events. */
  readonly eventId?: string;
}

export class Senders {
  readonly events: SentEvent[] = [];
  readonly replays: SentReplay[] = [];
  readonly #world: World;
  readonly #plan: Plan;
  #sendKey: string | undefined;

  constructor(world: World, plan: Plan) {
    this.#world = world;
    this.#plan = plan;
  }

  async act(): Promise<void> {
    const { sendings, replays } = this.#plan;
    await this.#setUp(sendings.flatMap(({ events }) => events));
    await Promise.all([
      ...sendings.map((each) => this.#send(each)),
      ...replays.map((each) => this.#replay(each)),
    ]);
  }

  async #setUp(events: PlannedEvent[]): Promise<void> {
    for (const id of new Set(events.flatMap(({ source }) => source ?? [])))
      expectStatus(await call(this.#world, 'PUT', `sources/${id}`, SOURCE), 200, 201);
    if (events.some(({ overwrite }) => overwrite === 'sender'))
      this.#sendKey = expectStatus(await call(this.#world, 'POST', 'keys', { role: 'send' }), 201).body.key;
  }

  #bodyOf(event: PlannedEvent): object {
    const { number, name, taskId, source, forkId, forkOnly, overwrite, wanted, empty, poison, large } = event;
    const padding = large ? this.#world.random.bytes(3000).toString('base64') : undefined;
    const data = {
      number,
      wanted,
      empty: empty || undefined,
      poison: poison || undefined,
      fork: forkId,
      padding,
    };
    if (source) return { type: 'done', ...data };
    const byPath = this.#plan.tasks.every(({ definition }) => definition.forkIdPath);
    return {
      eventPattern: taskId ? undefined : name,
      forkId: byPath && !forkOnly && !overwrite ? undefined : forkId,
      forkOnly: forkOnly || undefined,
      forkOverwrite: overwrite && true,
      requestBody: data,
    };
  }

  /** Each call of `post` answers the events' ids, or none if their task is not there. */
  #requestFor(events: PlannedEvent[], options: CallOptions) {
    const world = this.#world;
    const [{ taskId, source }] = events as [PlannedEvent];
    const bodies = events.map((event) => this.#bodyOf(event));
    const idOf = ({ status, body }: Reply): string[] => (status === 404 ? [] : [body.id]);
    return async (): Promise<string[]> => {
      if (source) {
        const url = `/v1/in/sim/${source}?token=${SOURCE.secret}`;
        return idOf(expectStatus(await call(world, 'POST', url, bodies[0], { onTry: options.onTry }), 200));
      }
      if (events.length > 1) return callForEach(world, 'batch/events', { events: bodies }, options);
      const reply = await call(
        world,
        'POST',
        taskId ? `tasks/${taskId}/trigger` : 'events',
        bodies[0],
        options,
      );
      return idOf(expectStatus(reply, 202, taskId ? 404 : 202));
    };
  }

  async #send({ at, events }: Sending): Promise<void> {
    const { timeline, random, faults } = this.#world;
    await timeline.until(at);
    const sentAt = timeline.now;
    // Without a key, a request that has to be repeated is a second event.
    const key = faults.mild && random.chance(0.5) ? undefined : `event ${events[0]!.number}`;
    const bySender = events.some(({ overwrite }) => overwrite === 'sender');
    let tries = 0;
    const apiKey = bySender ? this.#sendKey : undefined;
    const post = this.#requestFor(events, { idempotencyKey: key, apiKey, onTry: () => tries++ });
    const { source } = events[0]!;
    const twice = source ? random.chance(0.4) : key && random.chance(0.15);
    const answers = (await Promise.all(twice ? [post(), post()] : [post()])).filter((ids) => ids.length);
    for (const [index, id] of (answers[0] ?? []).entries()) {
      const event = events[index]!;
      const overwrite = event.overwrite && (bySender ? 'sender' : 'owner');
      this.events.push({
        ...event,
        overwrite,
        id,
        request: events[0]!.number,
        repeated: tries > 1,
        sentAt,
        ackedAt: timeline.now,
      });
    }
    if (source && random.chance(0.3)) answers.push(await timeline.sleep(5 * SECOND).then(post));
    if (new Set(answers.map(String)).size > 1)
      throw new Error(`Promise 1: a repeated request made ${answers.join(' and ')}`);
  }

  async #replay({ at, number }: Replay): Promise<void> {
    const world = this.#world;
    const { timeline, random } = world;
    await timeline.until(at);
    const eventId = this.events.find((event) => event.number === number)?.id;
    if (number !== undefined && !eventId) return;
    const sentAt = timeline.now;
    const options = { idempotencyKey: `replay ${number}` };
    const post = async (): Promise<void> => {
      if (eventId)
        return void expectStatus(await call(world, 'POST', `events/${eventId}/replay`, {}, options), 202);
      let cursor: string | undefined;
      do
        ({ cursor } = expectStatus(await call(world, 'POST', 'batch/replay', { cursor }, options), 200).body);
      while (cursor);
    };
    await post();
    this.replays.push({ eventId, sentAt, ackedAt: timeline.now });
    if (random.chance(0.4)) await timeline.sleep(4 * SECOND).then(post);
  }
}
