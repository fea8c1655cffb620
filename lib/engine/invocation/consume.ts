/** Works through a batch from SQS. Only a message whose own work threw goes back to its queue. */
import type { SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import { Queues } from '../../aws/queues.ts';
import type { Runtime } from '../../aws/runtime.ts';
import { BadValue } from '../../model/contract/errors.ts';
import type { LogIds } from '../../model/deployment/telemetry.ts';
import { type Context, type Deadline, logFault, withContext } from './context.ts';

/** Counters do not wait for the slowest message of a batch. */
const FLUSH_MS = 250;
const MAX_RETURN_SECONDS = 900;

export interface Consumer {
  handle(context: Context, record: SQSRecord): Promise<void>;
  /** What a fault's log line says about the message. */
  idsOf(context: Context, record: SQSRecord): Partial<LogIds>;
}

export type QueueHandler = (event: SQSEvent, deadline: Deadline) => Promise<SQSBatchResponse>;

async function succeeds(shared: Context, consumer: Consumer, record: SQSRecord): Promise<boolean> {
  const context = { ...shared, receives: Number(record.attributes.ApproximateReceiveCount) };
  try {
    await consumer.handle(context, record);
    return true;
  } catch (error) {
    logFault(context, error, consumer.idsOf(context, record));
    context.meter.count('MessageFaults');
    // Time cannot mend a message that makes no sense, so it uses up its receives at once and goes to the DLQ.
    const seconds = error instanceof BadValue ? 0 : Math.min(MAX_RETURN_SECONDS, 2 ** context.receives);
    await context.queues
      .returnAfter(record.eventSourceARN, record.receiptHandle, seconds)
      .catch((failure: unknown) => logFault(context, failure));
    return false;
  }
}

export function queueHandler(runtime: Runtime, consumer: Consumer): QueueHandler {
  return ({ Records }, deadline) =>
    withContext(runtime, deadline, async (own) => {
      const context = Records.length > 1 ? { ...own, queues: new Queues(runtime, true) } : own;
      const all = Promise.all(Records.map((record) => succeeds(context, consumer, record)));
      for (;;) {
        const results = await Promise.race([all, context.clock.sleep(FLUSH_MS)]);
        if (results) {
          const failed = Records.filter((_, index) => !results[index]);
          return { batchItemFailures: failed.map(({ messageId }) => ({ itemIdentifier: messageId })) };
        }
        await context.tally.flushAll();
      }
    });
}
