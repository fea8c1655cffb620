/** A request in the making: the task's, with what an event and then each rule lay over it. */
import type { Settings } from '../../model/contract/definition.ts';
import type { Method } from '../../model/contract/plugins.ts';
import { isJsonObject, type Json } from '../../model/data/json.ts';
import { type Encoded, encodeBody, isJsonType, JSON_TYPE } from '../../outbound/encode.ts';
import { resolveTarget, type Target } from '../../outbound/target.ts';
import type { OpenEvent } from '../events/open.ts';

export interface Draft {
  readonly method: Method;
  readonly overrides: Target;
  /** Either a value to encode, or an event whose body goes as it is stored. */
  readonly body: { readonly value: Json | undefined } | { readonly of: OpenEvent };
}

export function contentTypeOf(
  settings: Settings,
  { overrides }: Pick<Draft, 'overrides'>,
): string | undefined {
  return resolveTarget(settings, overrides).headers['content-type'];
}

export async function firstDraft(settings: Settings, event: OpenEvent | undefined): Promise<Draft> {
  const { requestMethod: method = settings.requestMethod, requestUrl, requestHeaders } = event?.options ?? {};
  const head = { method, overrides: { requestUrl, requestHeaders } };
  const own = settings.requestBody;
  if (event?.stored.source !== undefined) return { ...head, body: { of: event } };
  if (event?.stored.body === undefined) return { ...head, body: { value: own } };
  const plainJson =
    method !== 'GET' && method !== 'DELETE' && isJsonType(contentTypeOf(settings, head) ?? JSON_TYPE);
  if (plainJson && !isJsonObject(own)) return { ...head, body: { of: event } };
  const given = await event.body();
  return {
    ...head,
    body: { value: isJsonObject(own) && isJsonObject(given) ? { ...own, ...given } : given },
  };
}

/** The content type of a body that goes as it is stored. */
export function storedType(settings: Settings, draft: Draft, { stored }: OpenEvent): string | undefined {
  return stored.source === undefined ? (contentTypeOf(settings, draft) ?? JSON_TYPE) : stored.contentType;
}

/** Throws a BadValue for a body that its content type cannot carry. */
export async function encodeDraft(settings: Settings, draft: Draft): Promise<Encoded> {
  const { body } = draft;
  if ('value' in body) return encodeBody(draft.method, contentTypeOf(settings, draft), body.value);
  return { contentType: storedType(settings, draft, body.of), bytes: await body.of.bytes() };
}
