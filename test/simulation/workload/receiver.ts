/** The far end of deliveries, sent or pulled. It writes down all that it gets, and is often slow or unwell. */
import { SECOND } from '../../../lib/model/time/duration.ts';
import type { CallerRequest, CallerResponse } from '../../../lib/model/contract/plugins.ts';
import type { Instance, Invocation } from '../world/instance.ts';
import type { World } from '../world/world.ts';
import { call } from './client.ts';

const ACK_TIMEOUT_MS = 4 * SECOND;
const RETRY_AFTER_SECONDS = 6;
const TROUBLES = ['500', '500', '500', '429', 'hang', 'reset', '410'];

export interface Arrival {
  readonly at: number;
  readonly id: string;
  readonly taskId: string;
  readonly forkId: string | null;
  readonly method: string;
  readonly contentType: string | undefined;
  readonly text: string;
  /** The task's `version`, with the event's and the rule's fields. */
  readonly data: any;
  readonly sender: Invocation;
  /** Who was told the outcome: the sender, or whoever took the acknowledgement. */
  recorder: Invocation;
  /** Until then the attempt is certainly in flight. */
  endedAt: number;
  outcome: 'success' | 'failure' | 'gone' | 'unknown';
  retryAfterMs?: number;
  /** It timed out, was cut off, or got a 5xx or a 429. */
  outage?: boolean;
}

export class Receiver {
  readonly arrivals: Arrival[] = [];
  readonly #world: World;
  readonly #failing: number;
  readonly #outage: readonly [number, number];

  constructor(world: World, outage: readonly [number, number] = [0, 0]) {
    this.#outage = outage;
    this.#world = world;
    this.#failing = world.random.pick([0, 0.2, 0.5]);
    world.send = (from, request) => this.#exchange(from, request);
  }

  /** Answers how many it got. */
  async pull(taskId: string): Promise<number> {
    const max = this.#world.random.pick([3, 3, 20]);
    const { status, body, invocation } = await call(this.#world, 'POST', `tasks/${taskId}/pull`, { max });
    if (status !== 200) return 0;
    const handle = async ({ id, receipt, method, headers, bodyBase64 }: any): Promise<void> => {
      const arrival = this.#record(invocation, { method, headers, body: Buffer.from(bodyBase64, 'base64') });
      await this.#acknowledge(arrival, invocation.startedAt, (verb) => [
        `deliveries/${id}/${verb}`,
        { receipt },
      ]);
    };
    await Promise.all(body.items.map(handle));
    return body.items.length;
  }

  #fails({ data }: Arrival): boolean {
    return this.#world.faults.active && (data.poison || this.#world.random.chance(this.#failing));
  }

  #record(sender: Invocation, request: Pick<CallerRequest, 'method' | 'headers' | 'body'>): Arrival {
    const { timeline } = this.#world;
    const { method, headers, body = [] } = request;
    const text = Buffer.from(body).toString();
    const arrival: Arrival = {
      at: timeline.now,
      id: headers['webhook-id']!,
      taskId: headers['hookwheel-task-id']!,
      forkId: headers['hookwheel-fork-id'] ?? null,
      method,
      contentType: headers['content-type'],
      text,
      data: JSON.parse(text),
      sender,
      recorder: sender,
      endedAt: timeline.now,
      outcome: 'unknown',
    };
    this.arrivals.push(arrival);
    timeline.note(`RECEIVED ${arrival.id} of ${arrival.taskId}/${arrival.forkId} ${text.slice(0, 100)}`);
    return arrival;
  }

  /** The wait for an acknowledgement began at `since` or later. */
  async #acknowledge(
    arrival: Arrival,
    since: number,
    to: (verb: string) => [string, object?],
  ): Promise<void> {
    const { timeline, random, faults } = this.#world;
    const verb = this.#fails(arrival) ? random.pick(['nack', 'too late']) : 'ack';
    await timeline.sleep(verb === 'too late' ? 2 * ACK_TIMEOUT_MS : random.pick([0, 100, 2000]));
    arrival.endedAt = Math.min(timeline.now, since + ACK_TIMEOUT_MS - faults.skewMs);
    const { status, tries, invocation } = await call(
      this.#world,
      'POST',
      ...to(verb === 'nack' ? verb : 'ack'),
    );
    arrival.recorder = invocation;
    if (status === 200) arrival.outcome = verb === 'nack' ? 'failure' : 'success';
    else if (tries === 1 && !invocation.disturbed && !arrival.sender.disturbed) arrival.outcome = 'failure';
  }

  async #exchange(from: Instance, request: CallerRequest): Promise<CallerResponse> {
    const { timeline, random } = this.#world;
    const { signal, headers } = request;
    const aborted = new Promise<void>((resolve) => signal.addEventListener('abort', () => resolve()));
    await from.travel('crashBefore', 'send');
    signal.throwIfAborted();
    const arrival = this.#record(from.invocation, request);
    const isDown = arrival.at >= this.#outage[0] && arrival.at < this.#outage[1];
    const trouble = isDown
      ? '503'
      : this.#fails(arrival) && (arrival.data.poison ? '400' : random.pick(TROUBLES));
    arrival.outage = Boolean(trouble) && trouble !== '400' && trouble !== '410';
    const late = !trouble && 'hookwheel-ack-url' in headers && random.chance(0.8);
    if (late) void this.#acknowledge(arrival, arrival.at, (verb) => [headers[`hookwheel-${verb}-url`]!]);
    const workMs = trouble === 'hang' ? 10 * SECOND : random.pick([5, 5, 60, 1000, 2000]);
    await Promise.race([aborted, timeline.sleep(late ? Math.min(workMs, 60) : workMs)]);
    if (!late) {
      arrival.endedAt = timeline.now;
      arrival.outcome =
        trouble === '410' ? 'gone' : trouble ? 'failure' : signal.aborted ? 'unknown' : 'success';
    }
    await from.travel('crashAfter', 'send');
    signal.throwIfAborted();
    if (trouble === 'reset') throw new Error('The connection was reset');
    if (trouble !== '429') return { status: trouble ? Number(trouble) : late ? 202 : 200 };
    arrival.retryAfterMs = RETRY_AFTER_SECONDS * SECOND;
    return { status: 429, headers: { 'retry-after': String(RETRY_AFTER_SECONDS) } };
  }
}
