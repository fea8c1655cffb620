/** Turns an event as it was posted into one to store, checking what its schema cannot. */
import type { NewEvent } from '../engine/events/accept.ts';
import type { Context } from '../engine/invocation/context.ts';
import { ruleNames } from '../model/contract/definition.ts';
import { faultAt, type FieldError, invalidFields, Problem } from '../model/contract/errors.ts';
import type { EventInput } from '../model/contract/event-schema.ts';
import { unknownRules, withoutNulls } from '../model/contract/request-schema.ts';
import { looksLikeCredential, unmaskHeaders, unmaskUrl } from '../model/data/mask.ts';
import type { EventOptions } from '../model/stored/rows/event.ts';
import { checkUrlAddress } from '../outbound/address-guard.ts';
import type { Request } from './route.ts';

/** A `send` key says what happened. Where that goes, and as whom, is for the task's owner to say. */
function refuseOverrides(options: EventOptions): void {
  const fields = (['requestUrl', 'requestMethod', 'ruleId'] as const).filter((name) => name in options);
  const headers = Object.keys(options.requestHeaders ?? {}).filter(
    (name) => /^host$/i.test(name) || looksLikeCredential(name),
  );
  const refused = [...fields, ...headers.map((name) => `the header ${name}`)];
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

export function newEventOf(
  context: Context,
  { namespace, role }: Pick<Request, 'namespace' | 'role'>,
  input: EventInput,
): NewEvent {
  const { eventPattern: name, forkId, requestBody, ...options } = withoutNulls(input);
  if (role === 'send') refuseOverrides(options);
  const errors = faultsOf(context, options);
  if (errors.length) throw invalidFields(errors);
  const body = requestBody === undefined ? undefined : Buffer.from(JSON.stringify(requestBody));
  return { namespace, name, forkId, body, options };
}
