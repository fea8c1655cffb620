import { EventBridgeClient, PutEventsCommand } from '@aws-sdk/client-eventbridge';
import { type Connect, MIB, Refused, requireFit, Unfit } from './parcel.ts';

const DETAIL_TYPE_LENGTH = 128;

const STATUS_OF: Readonly<Record<string, number>> = {
  InternalFailure: 500,
  InternalException: 500,
  ThrottlingException: 429,
};

export const connect: Connect = (settings) => {
  const client = new EventBridgeClient(settings);
  return async ({ arn, source = 'hookwheel', detailType }, { text, name }, abortSignal) => {
    if (!text.trimStart().startsWith('{'))
      throw new Unfit('The body is not a JSON object, which is all that a bus takes');
    const DetailType = detailType ?? name.slice(0, DETAIL_TYPE_LENGTH).toWellFormed();
    requireFit(
      Buffer.byteLength(source + DetailType + text),
      MIB - 1,
      'a bus, which counts the source and the type too,',
    );
    const command = new PutEventsCommand({
      Entries: [{ EventBusName: arn, Source: source, DetailType, Detail: text }],
    });
    const { Entries: [{ EventId, ErrorCode = 'InternalFailure', ErrorMessage = '' } = {}] = [] } =
      await client.send(command, { abortSignal }).catch((error: Error) => {
        throw /size .*over the limit/i.test(error.message)
          ? new Unfit(`The body is too large: ${error.message}`)
          : error;
      });
    if (EventId) return { eventId: EventId };
    // An entry fails by itself, inside an answer of 200.
    const reason = `The bus refused the event: ${ErrorCode}: ${ErrorMessage}`;
    throw ErrorCode === 'MalformedDetail'
      ? new Unfit(reason)
      : new Refused(reason, STATUS_OF[ErrorCode] ?? 400);
  };
};
