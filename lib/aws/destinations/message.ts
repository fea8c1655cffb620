/** What a message is to SQS and to SNS alike. */
import type { DestinationSettings } from '../../model/deployment/declared.ts';
import { headersThatFit, MIB, type Parcel, requireFit, Unfit } from './parcel.ts';

/** SQS takes no more, and SNS drops a message with more on its raw way into a queue. */
const MAX_ATTRIBUTES = 10;
const ATTRIBUTE_NAME = /^(?!aws\.|amazon\.)(?=.{1,256}$)[\w-]+(\.[\w-]+)*$/i;
const DATA_TYPE = 'String';

interface Message {
  readonly fields: {
    readonly MessageAttributes: Record<string, { DataType: string; StringValue: string }>;
    readonly MessageGroupId?: string;
    readonly MessageDeduplicationId?: string;
  };
  readonly headersLeftOut: string[] | undefined;
}

export function messageOf({ arn, type }: DestinationSettings, parcel: Parcel): Message {
  const { headers, leftOut } = headersThatFit(parcel, (chosen) => {
    const entries = Object.entries(chosen);
    return (
      entries.length <= MAX_ATTRIBUTES &&
      entries.every(([name, value]) => ATTRIBUTE_NAME.test(name) && value !== '')
    );
  });
  const attributes = Object.entries(headers);
  requireFit(
    attributes.reduce(
      (sum, [name, value]) => sum + Buffer.byteLength(name + DATA_TYPE + value),
      Buffer.byteLength(parcel.text),
    ),
    MIB,
    `a ${type}, which counts the attributes too,`,
  );
  return {
    fields: {
      MessageAttributes: Object.fromEntries(
        attributes.map(([name, StringValue]) => [name, { DataType: DATA_TYPE, StringValue }]),
      ),
      ...(arn.endsWith('.fifo') && {
        MessageGroupId: parcel.group,
        MessageDeduplicationId: parcel.deduplicationId,
      }),
    },
    headersLeftOut: leftOut.length ? leftOut : undefined,
  };
}

/** A queue or a topic can have a lower limit of its own, which shows only in the words of its refusal. */
export function orUnfit(error: Error): never {
  if (/must be shorter than|message too long|exceeds? .*size/i.test(error.message))
    throw new Unfit(`The body is too large: ${error.message}`);
  throw error.name === 'InvalidMessageContents'
    ? new Unfit(`The body has a character that SQS does not allow: ${error.message}`)
    : error;
}
