/** An SQS queue, with the poller that feeds its function. */
import { hash } from 'node:crypto';
import type { QueueName } from '../../../lib/model/stored/layout.ts';
import { MINUTE, SECOND } from '../../../lib/model/time/duration.ts';
import type { Pool } from './functions.ts';
import type { World } from './world.ts';

const VISIBILITY_MS = { events: 12 * MINUTE, deliveries: 12 * MINUTE, direct: 3 * MINUTE };
const MAX_RECEIVES = 20;
const MAX_INVOCATIONS = 5;

interface Message {
  readonly id: string;
  readonly body: string;
  receives: number;
  /** The step that makes it visible. */
  returning?: ReturnType<World['timeline']['after']>;
}

export class Queue {
  readonly url: string;
  readonly arn: string;
  readonly #name: QueueName;
  readonly #world: World;
  readonly #consumer: Pool;
  readonly #batchSize: number;
  readonly #messages = new Map<string, Message>();
  readonly #visible: Message[] = [];
  #sent = 0;
  #invocations = 0;

  constructor(world: World, name: QueueName, consumer: Pool) {
    this.url = `https://sqs.invalid/000000000000/${name}`;
    this.arn = `arn:aws:sqs:us-east-1:000000000000:${name}`;
    this.#name = name;
    this.#world = world;
    this.#consumer = consumer;
    this.#batchSize = world.random.pick([1, 10]);
  }

  sendBatch(entries: any[]): object {
    const refused = entries.filter(() => this.#world.faults.strikes('refusedEntry', this.#name));
    const taken = entries.filter((entry) => !refused.includes(entry));
    for (const { MessageBody, DelaySeconds } of taken) this.send(MessageBody, DelaySeconds);
    return {
      Successful: taken.map(({ Id, MessageBody }) => ({ Id, MD5OfMessageBody: hash('md5', MessageBody) })),
      Failed: refused.map(({ Id }) => ({ Id, Code: 'InternalError', SenderFault: false })),
    };
  }

  send(body: string, delaySeconds = 0): void {
    const { faults, random } = this.#world;
    if (!Number.isInteger(delaySeconds) || delaySeconds < 0 || delaySeconds > 900) {
      throw new Error(`SQS refuses a delay of ${delaySeconds} s`);
    }
    if (this.#name === 'deliveries' && faults.strikes('purge', this.#name)) {
      for (const message of this.#messages.values()) this.#delete(message);
    }
    if ('at' in JSON.parse(body) && faults.strikes('lostWakeUp', body)) return;
    let delay = delaySeconds * SECOND;
    if (faults.strikes('reorder')) delay += random.between(0, 300);
    if (faults.strikes('late', body)) delay += random.pick([1, 3, 10, 100]) * SECOND;
    this.#add(body, delay);
    if (faults.strikes('duplicate', body)) this.#add(body, delay + random.pick([0, 15, 1000, 5000, 40_000]));
  }

  returnAfter(id: string, ms: number): void {
    const { timeline, random } = this.#world;
    const message = this.#messages.get(id);
    if (!message) return;
    if (message.returning) timeline.cancel(message.returning);
    message.returning = timeline.after(ms, () => {
      this.#visible.push(message);
      timeline.after(random.between(1, 15), () => void this.#poll());
    });
  }

  #add(body: string, delay: number): void {
    const id = `${this.#name}-${++this.#sent}`;
    this.#messages.set(id, { id, body, receives: 0 });
    this.returnAfter(id, delay);
  }

  #delete({ id, returning }: Message): void {
    this.#messages.delete(id);
    if (returning) this.#world.timeline.cancel(returning);
  }

  #receive(message: Message): boolean {
    if (!this.#messages.has(message.id)) return false;
    if (++message.receives > MAX_RECEIVES) {
      this.#world.errors.push(`A message went to the DLQ: ${message.body}`);
      this.#delete(message);
      return false;
    }
    this.returnAfter(message.id, VISIBILITY_MS[this.#name]);
    return true;
  }

  async #poll(): Promise<void> {
    while (this.#invocations < MAX_INVOCATIONS && this.#visible.length) {
      const batch = this.#visible.splice(0, this.#batchSize).filter((message) => this.#receive(message));
      if (!batch.length) continue;
      const Records = batch.map(({ id, body, receives }) => ({
        messageId: id,
        receiptHandle: id,
        body,
        eventSourceARN: this.arn,
        attributes: { ApproximateReceiveCount: String(receives) },
      }));
      const ended = this.#world.handled.take(batch.map(({ body }) => JSON.parse(body)));
      this.#invocations++;
      const label = batch.map(({ body, receives }) => `(receive ${receives}) ${body}`).join(' ');
      const { result } = await this.#consumer.invoke({ Records }, label);
      this.#invocations--;
      ended();
      for (const message of batch) {
        const failed =
          result?.batchItemFailures.some((each: any) => each.itemIdentifier === message.id) ?? true;
        if (!failed) this.#delete(message);
      }
    }
  }
}
