import { randomUUID } from 'node:crypto';
import { messageOf } from '../../model/contract/errors.ts';
import { unsupported } from '../errors.ts';
import { ACCOUNT, REGION } from '../template/identity.ts';
import {
  isJsonObject,
  type Json,
  type JsonObject,
  type Resource,
  type Target,
} from '../template/resources.ts';
import { compilePattern, nested } from './event-pattern.ts';
import { callerOf } from './port.ts';
import { AwsError, awsJson, jsonOf, notServed, type Service, targetOf } from './protocol.ts';

interface Entry {
  readonly EventBusName?: string;
  readonly Source?: string;
  readonly DetailType?: string;
  readonly Detail?: string;
  readonly Resources?: readonly string[];
  /** Epoch seconds. */
  readonly Time?: number;
}

interface Rule {
  readonly bus: string;
  readonly matches: (event: JsonObject) => boolean;
  readonly targets: readonly Target[];
}

const MAX_REQUEST_BYTES = 1024 * 1024;

/** `PutEvents`, into the queues of the template's rules. As on AWS, an event for an unknown bus is lost silently. */
export function eventBusService(
  resources: readonly Resource<'AWS::Events::Rule'>[],
  send: (target: Target, body: string) => void,
): Service {
  const rules = resources.flatMap(compileRule);

  function put(entry: Entry, isFromFunction: boolean): object {
    const { Source, DetailType, Detail } = entry;
    if (!Source || !DetailType || !Detail) {
      return { ErrorCode: 'InvalidArgument', ErrorMessage: 'Source, DetailType and Detail are required.' };
    }
    // The user may stand in for one of AWS's services, which is the only way to try a pattern for it.
    if (Source.startsWith('aws.') && isFromFunction) {
      return { ErrorCode: 'NotAuthorizedForSourceException', ErrorMessage: 'Not authorized for the source.' };
    }
    if (!isObjectText(Detail)) return { ErrorCode: 'MalformedDetail', ErrorMessage: 'Detail is malformed.' };
    const id = randomUUID();
    const body = eventText(id, entry);
    const event = nested(JSON.parse(body) as Json) as JsonObject;
    for (const { bus, matches, targets } of rules) {
      if (bus !== busName(entry.EventBusName) || !matches(event)) continue;
      for (const target of targets) send(target, target.Input ?? body);
    }
    return { EventId: id };
  }

  return (request) => {
    if (targetOf(request) !== 'PutEvents') throw notServed(targetOf(request));
    const { Entries = [] } = jsonOf(request) as { Entries?: Entry[] };
    if (Entries.length < 1 || Entries.length > 10) {
      throw new AwsError('ValidationException', 'Entries must have 1 to 10 members.');
    }
    const texts = Entries.flatMap(({ Source, DetailType, Detail, Resources }) => [
      Source,
      DetailType,
      Detail,
      Resources,
    ]);
    if (Buffer.byteLength(texts.flat().join('')) >= MAX_REQUEST_BYTES) {
      throw new AwsError(
        'ValidationException',
        'Total size of the entries in the request is over the limit.',
      );
    }
    const results = Entries.map((entry) => put(entry, callerOf(request) !== undefined));
    return awsJson({
      Entries: results,
      FailedEntryCount: results.filter((result) => 'ErrorCode' in result).length,
    });
  };
}

/** The detail goes in as text, so that its numbers keep their digits. */
export function eventText(
  id: string,
  { Source, DetailType, Detail = '{}', Resources = [], Time }: Entry,
): string {
  const time = new Date(Time === undefined ? Date.now() : Time * 1000).toISOString().replace(/\.\d+/, '');
  const envelope = { version: '0', id, 'detail-type': DetailType, source: Source, account: ACCOUNT, time };
  return `${JSON.stringify({ ...envelope, region: REGION, resources: Resources }).slice(0, -1)},"detail":${Detail}}`;
}

function compileRule({ logicalId, properties }: Resource<'AWS::Events::Rule'>): Rule[] {
  const { State, EventBusName, EventPattern, Targets = [] } = properties;
  if (State === 'DISABLED' || !EventPattern) return [];
  if (!Targets.every(isPlainQueueTarget))
    throw unsupported(logicalId, 'a target other than a queue, or a transformed input');
  try {
    return [
      {
        bus: busName(EventBusName),
        matches: compilePattern(nested(EventPattern) as JsonObject),
        targets: Targets,
      },
    ];
  } catch (error) {
    throw unsupported(logicalId, messageOf(error));
  }
}

export function isPlainQueueTarget({ Arn, InputPath, InputTransformer, SqsParameters }: Target): boolean {
  return Arn.startsWith('arn:aws:sqs:') && !InputPath && !InputTransformer && !SqsParameters;
}

function busName(nameOrArn = 'default'): string {
  return nameOrArn.replace(/^arn:.*:event-bus\//, '');
}

function isObjectText(text: string): boolean {
  try {
    return isJsonObject(JSON.parse(text) as Json);
  } catch {
    return false;
  }
}
