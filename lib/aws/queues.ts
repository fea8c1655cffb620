import { ChangeMessageVisibilityCommand, SendMessageBatchCommand } from '@aws-sdk/client-sqs';
import DataLoader from 'dataloader';
import { digest } from '../model/stored/ids.ts';
import type { QueueName } from '../model/stored/layout.ts';
import { encodeMessage, type Message, queueOf } from '../model/stored/messages.ts';
import { queueUrl, urlOfArn } from './queue-addresses.ts';
import type { Runtime } from './runtime.ts';

const MAX_ROUNDS = 3;
/** Writes that start together end about this far apart. */
const GATHER_MS = 8;

interface Outgoing {
  readonly message: Message;
  readonly delaySeconds: number;
}

/** SQS fair queues keep one busy group from starving the rest. */
function groupOf(message: Message): string {
  if ('lane' in message) return digest(20, message.lane.namespace, message.lane.taskId);
  if ('key' in message) return digest(20, ...message.key.pk.split('#').slice(1, 3));
  const { namespace, name, taskId } = message.run.event;
  return digest(20, namespace, taskId ?? name);
}

/** The queues, for one invocation. Messages sent in the same tick share a request. */
export class Queues {
  readonly #runtime: Runtime;
  readonly #loaders: Record<QueueName, DataLoader<Outgoing, undefined>>;

  /** With `gather`, a send waits a moment for those of the invocation's other messages. */
  constructor(runtime: Runtime, gather = false) {
    this.#runtime = runtime;
    const batchScheduleFn = gather
      ? (dispatch: () => void): void => void runtime.clock.sleep(GATHER_MS).then(dispatch)
      : undefined;
    // A message is under 16 KB, so ten always fit in a request.
    const loader = (queue: QueueName): DataLoader<Outgoing, undefined> =>
      new DataLoader((batch) => this.#sendBatch(queueUrl(runtime.config, queue), batch), {
        cache: false,
        maxBatchSize: 10,
        batchScheduleFn,
      });
    this.#loaders = { events: loader('events'), deliveries: loader('deliveries'), direct: loader('direct') };
  }

  async send(message: Message, delaySeconds = 0): Promise<void> {
    await this.#loaders[queueOf(message)].load({ message, delaySeconds });
  }

  /** Has a received message come back after the given time, not after its queue's visibility timeout. */
  async returnAfter(queueArn: string, receiptHandle: string, seconds: number): Promise<void> {
    await this.#runtime.clients.sqs.send(
      new ChangeMessageVisibilityCommand({
        QueueUrl: urlOfArn(this.#runtime.config, queueArn),
        ReceiptHandle: receiptHandle,
        VisibilityTimeout: seconds,
      }),
    );
  }

  /** SQS reports failures entry by entry, in a reply that is otherwise a success. */
  async #sendBatch(QueueUrl: string, batch: readonly Outgoing[]): Promise<(Error | undefined)[]> {
    let Entries = batch.map(({ message, delaySeconds }, index) => ({
      Id: String(index),
      MessageBody: encodeMessage(message),
      DelaySeconds: delaySeconds,
      MessageGroupId: groupOf(message),
    }));
    for (let round = 1; ; round++) {
      const { Failed = [] } = await this.#runtime.clients.sqs.send(
        new SendMessageBatchCommand({ QueueUrl, Entries }),
      );
      const failures = new Map(
        Failed.map(({ Id, Code }) => [Id, new Error(`SQS refused a message: ${Code}`)]),
      );
      if (!failures.size || round === MAX_ROUNDS) return batch.map((_, index) => failures.get(String(index)));
      Entries = Entries.filter(({ Id }) => failures.has(Id));
      await this.#runtime.clock.sleep(Math.random() * 50 * round);
    }
  }
}
