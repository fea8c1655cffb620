/** Turns an event as it was posted into one to store, checking what its schema cannot. */
import type { NewEvent } from '../engine/events/accept.ts';
import { CREDENTIAL_FIELDS } from '../engine/executions/draft.ts';
import type { Context } from '../engine/invocation/context.ts';
import { ruleNames } from '../model/contract/definition.ts';
import { faultAt, type FieldError, invalidFields, Problem } from '../model/contract/errors.ts';
import type { EventInput } from '../model/contract/event-schema.ts';
import { LIMITS } from '../model/contract/limits.ts';
import { unknownRules, withoutNulls } from '../model/contract/request-schema.ts';
import { expandShorthands } from '../model/contract/shorthands.ts';
import { isJsonObject, type Json } from '../model/data/json.ts';
import { looksLikeCredential, unmaskHeaders, unmaskUrl } from '../model/data/mask.ts';
import { bodyFaults, contentTypeIn, isRawForm, RAW_TYPES, rawBytes } from '../model/request/encode.ts';
import type { EventOptions } from '../model/stored/rows/event.ts';
import { checkUrlAddress } from '../outbound/address-guard.ts';
import type { Request } from './route.ts';

/** A `send` key says what happened. Where that goes, and as whom, is for the task's owner to say. */
function refuseOverrides(options: EventOptions): void {
  const fields = (['requestUrl', 'requestMethod', 'ruleId'] as const).filter((name) => name in options);
  const headers = Object.keys(options.requestHeaders ?? {}).filter(
    (name) => /^host$/i.test(name) || looksLikeCredential(name),
  );
  const { requestBodyAs: bodyAs } = options;
  // These two would move the task's own body, credentials included, between the query and the body.
  const forms = bodyAs === 'json' || bodyAs === 'query' ? [`requestBodyAs to ${bodyAs}`] : [];
  const refused = [...fields, ...forms, ...headers.map((name) => `the header ${name}`)];
  if (refused.length) throw new Problem(403, `A key with the role send may not set ${refused.join(', ')}.`);
}

function faultsOf(
  { config }: Context,
  { requestUrl, requestHeaders = {}, ruleId }: EventOptions,
): FieldError[] {
  return [
    ...unknownRules(ruleNames(ruleId), config.rules),
    ...faultAt('requestUrl', () => requestUrl && checkUrlAddress(unmaskUrl(requestUrl), config)),
    ...faultAt('requestHeaders', () => unmaskHeaders(requestHeaders)),
  ];
}

/** Without a `requestBodyAs`, how the body is sent depends on each task, so cannot be judged here. */
function bodyAsFaults(options: EventOptions, requestBody: Json | undefined): FieldError[] {
  const { requestBodyAs: bodyAs } = options;
  if (isRawForm(bodyAs) && requestBody === undefined)
    return [{ path: 'requestBody', message: `is required when requestBodyAs is ${bodyAs}` }];
  return bodyAs === undefined ? [] : bodyFaults({ ...options, requestBody });
}

function contentOf(options: EventOptions, body: Json | undefined): Pick<NewEvent, 'body' | 'contentType'> {
  const { requestBodyAs: form } = options;
  if (body === undefined) return { body };
  if (!isRawForm(form)) return { body: Buffer.from(JSON.stringify(body)) };
  const contentType = contentTypeIn(options) ?? RAW_TYPES[form];
  const bytes = rawBytes(form, contentType, body);
  if (bytes.length > LIMITS.eventBytes) throw eventTooLarge();
  return { body: bytes, contentType };
}

export function eventTooLarge(): Problem {
  return new Problem(413, `An event may be at most ${LIMITS.eventBytes} bytes.`);
}

/** What base64 adds to an event. It does not count, nor do the fields around it, so that any body which was stored can be sent again. */
export function base64Overhead(event: Json): number {
  if (!isJsonObject(event)) return 0;
  const { requestBody, requestBodyAs } = event;
  const isBase64 = typeof requestBodyAs === 'string' && requestBodyAs.trim().toLowerCase() === 'base64';
  return isBase64 && typeof requestBody === 'string'
    ? Math.ceil(requestBody.length / 4) + LIMITS.headerBytes
    : 0;
}

export const EVENT_SIZE = { maxBytes: LIMITS.eventBytes, uncountedBytes: base64Overhead };

export function newEventOf(
  context: Context,
  { namespace, caller: { role } }: Pick<Request, 'namespace' | 'caller'>,
  input: EventInput,
): NewEvent {
  const { fields, errors } = expandShorthands(input);
  const { eventPattern: name, forkId, requestBody, ...given } = withoutNulls(fields);
  if (role === 'send') refuseOverrides(given);
  errors.push(...faultsOf(context, given), ...bodyAsFaults(given, requestBody));
  if (errors.length) throw invalidFields(errors);
  const namesCredential =
    isJsonObject(requestBody) && CREDENTIAL_FIELDS.some((field) => field in requestBody);
  // Options cost storage, so the sender is remembered only where it changes the result.
  const senderMatters = namesCredential || given.forkOverwrite;
  const options: EventOptions = role === 'send' && senderMatters ? { ...given, fromSendKey: true } : given;
  return { namespace, name, forkId, ...contentOf(given, requestBody), options };
}
