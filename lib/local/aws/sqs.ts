import { sha256 } from '../../model/stored/ids.ts';
import type { Fauxqs, Message, Queue } from './fauxqs.ts';
import { AwsError, awsJson, jsonOf, type Service, targetOf } from './protocol.ts';

interface Entry {
  readonly Id?: string;
  readonly MessageBody?: string;
  readonly DelaySeconds?: number;
  readonly MessageGroupId?: string;
  readonly MessageDeduplicationId?: string;
  readonly MessageAttributes?: Message['messageAttributes'];
}

const MAX_BATCH_BYTES = 1024 * 1024;
// oxlint-disable-next-line no-control-regex
const REFUSED_CHARACTER = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

/**
 * Sends by AWS's rules, and leaves every other call to fauxqs. Its own sends accept
 * any delay and group id, and refuse characters beyond U+FFFF, which AWS allows.
 */
export function sqsService(fauxqs: Fauxqs): Service {
  function send(queue: Queue, entry: Entry): object {
    check(queue, entry);
    const {
      MessageBody = '',
      MessageAttributes,
      DelaySeconds = Number(queue.attributes.DelaySeconds),
    } = entry;
    const isFifo = queue.isFifo();
    const [group, deduplicationId] = isFifo
      ? [entry.MessageGroupId, entry.MessageDeduplicationId ?? sha256(MessageBody)]
      : [];
    const message = fauxqs.createMessage(
      MessageBody,
      MessageAttributes,
      DelaySeconds,
      group,
      deduplicationId,
    );
    if (deduplicationId === undefined) queue.enqueue(message);
    else enqueueOnce(queue, message, deduplicationId);
    return {
      MessageId: message.messageId,
      SequenceNumber: message.sequenceNumber,
      MD5OfMessageBody: message.md5OfBody,
      MD5OfMessageAttributes: message.md5OfMessageAttributes || undefined,
    };
  }

  function sendBatch(queue: Queue, entries: readonly Entry[]): object {
    checkBatch(entries);
    const result = { Successful: [] as object[], Failed: [] as object[] };
    for (const entry of entries) {
      try {
        result.Successful.push({ Id: entry.Id, ...send(queue, entry) });
      } catch (error) {
        if (!(error instanceof AwsError)) throw error;
        result.Failed.push({ Id: entry.Id, SenderFault: true, Code: error.code, Message: error.message });
      }
    }
    return result;
  }

  return (request) => {
    const action = targetOf(request);
    if (action !== 'SendMessage' && action !== 'SendMessageBatch') return fauxqs.serve(request);
    const input = jsonOf(request) as Entry & { QueueUrl?: string; Entries?: Entry[] };
    const queue = fauxqs.sqsStore.getQueue(input.QueueUrl ?? '');
    if (!queue) return fauxqs.serve(request);
    const output = fauxqs.atomically(() =>
      action === 'SendMessage' ? send(queue, input) : sendBatch(queue, input.Entries ?? []),
    );
    return awsJson(output, '1.0');
  };
}

/** A repeat is answered as the first was. */
function enqueueOnce(queue: Queue, message: Message, deduplicationId: string): void {
  const {
    isDuplicate,
    originalMessageId = message.messageId,
    originalSequenceNumber,
  } = queue.checkDeduplication(deduplicationId);
  message.messageId = originalMessageId;
  message.sequenceNumber = originalSequenceNumber ?? queue.nextSequenceNumber();
  if (isDuplicate) return;
  queue.recordDeduplication(deduplicationId, message.messageId, message.sequenceNumber);
  queue.enqueue(message);
}

function fifoFault(
  queue: Queue,
  { MessageGroupId, MessageDeduplicationId: id, DelaySeconds }: Entry,
): string | undefined {
  if (!queue.isFifo())
    return id === undefined ? undefined : 'MessageDeduplicationId is for FIFO queues only.';
  if (MessageGroupId === undefined) return 'A FIFO queue needs a MessageGroupId.';
  if (DelaySeconds) return 'A FIFO queue takes no DelaySeconds on a message.';
  const isValid =
    id === undefined ? queue.attributes.ContentBasedDeduplication === 'true' : /^[!-~]{1,128}$/.test(id);
  return isValid
    ? undefined
    : 'MessageDeduplicationId must be 1 to 128 alphanumeric and punctuation characters.';
}

function check(queue: Queue, entry: Entry): void {
  const { MessageBody, DelaySeconds = 0, MessageGroupId, MessageAttributes = {} } = entry;
  const invalid = (message: string): AwsError => new AwsError('InvalidParameterValue', message);
  if (!MessageBody)
    throw new AwsError('MissingParameter', 'The request must contain the parameter MessageBody.');
  if (REFUSED_CHARACTER.test(MessageBody)) {
    throw new AwsError('InvalidMessageContents', 'The message contains characters outside the allowed set.');
  }
  if (!Number.isInteger(DelaySeconds) || DelaySeconds < 0 || DelaySeconds > 900) {
    throw invalid(
      `Value ${DelaySeconds} for parameter DelaySeconds is invalid. Reason: must be from 0 to 900.`,
    );
  }
  if (MessageGroupId !== undefined && !/^[!-~]{1,128}$/.test(MessageGroupId)) {
    throw invalid('MessageGroupId can only include 1 to 128 alphanumeric and punctuation characters.');
  }
  const fault = fifoFault(queue, entry);
  if (fault) throw invalid(fault);
  if (Object.keys(MessageAttributes).length > 10) throw invalid('A message can have at most 10 attributes.');
  const limit = Number(queue.attributes.MaximumMessageSize);
  if (sizeOf(entry) > limit) throw invalid(`Message must be shorter than ${limit} bytes.`);
}

function checkBatch(entries: readonly Entry[]): void {
  if (entries.length === 0) throw new AwsError('EmptyBatchRequest', 'The batch has no entries.');
  if (entries.length > 10)
    throw new AwsError('TooManyEntriesInBatchRequest', 'A batch can have at most 10 entries.');
  if (!entries.every(({ Id = '' }) => /^[\w-]{1,80}$/.test(Id))) {
    throw new AwsError(
      'InvalidBatchEntryId',
      'An entry id is 1 to 80 alphanumerics, hyphens and underscores.',
    );
  }
  if (new Set(entries.map(({ Id }) => Id)).size < entries.length) {
    throw new AwsError('BatchEntryIdsNotDistinct', 'Two or more entries have the same id.');
  }
  if (entries.reduce((sum, entry) => sum + sizeOf(entry), 0) > MAX_BATCH_BYTES) {
    throw new AwsError('BatchRequestTooLong', `A batch cannot be longer than ${MAX_BATCH_BYTES} bytes.`);
  }
}

function sizeOf({ MessageBody = '', MessageAttributes = {} }: Entry): number {
  return Object.entries(MessageAttributes).reduce(
    (sum, [name, { DataType, StringValue = '', BinaryValue = '' }]) =>
      sum + Buffer.byteLength(name + DataType + StringValue) + Buffer.byteLength(BinaryValue, 'base64'),
    Buffer.byteLength(MessageBody),
  );
}
