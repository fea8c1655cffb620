/** Decides what a request to a source's URL is: an event, a handshake, or not from its provider. */
import { LIMITS } from '../model/contract/limits.ts';
import type { ProviderName, SourceSettings } from '../model/contract/source-schema.ts';
import { dataOf } from '../model/data/body-data.ts';
import type { Json } from '../model/data/json.ts';
import { wasMangled } from '../model/data/mangling.ts';
import type { HeaderMap } from '../model/data/mask.ts';
import { namedBySettings } from './naming.ts';
import { type Arrival, type Handshake, type InboundRequest, type Provider, Rejection } from './provider.ts';
import { github } from './providers/github.ts';
import { customHmac } from './providers/hmac.ts';
import { sendgrid } from './providers/sendgrid.ts';
import { shopify } from './providers/shopify.ts';
import { slack } from './providers/slack.ts';
import { sns } from './providers/sns.ts';
import { standard } from './providers/standard.ts';
import { stripe } from './providers/stripe.ts';
import { telegram } from './providers/telegram.ts';
import { token } from './providers/token.ts';
import { twilio } from './providers/twilio.ts';

export type { InboundRequest } from './provider.ts';

export interface ReceivedEvent {
  readonly kind: 'event';
  readonly type: string | undefined;
  readonly id: string | undefined;
  readonly contentType: string | undefined;
  readonly headers: HeaderMap;
  readonly body: Buffer;
}

export type Reception = { readonly kind: 'rejected'; readonly reason: string } | Handshake | ReceivedEvent;

const PROVIDERS: Record<ProviderName, Provider> = {
  github,
  stripe,
  shopify,
  slack,
  twilio,
  sendgrid,
  telegram,
  standard,
  sns,
  hmac: customHmac,
  token,
  none: { verify: () => undefined, read: namedBySettings },
};

const SAFE_NAME = /^[a-z0-9][a-z0-9_.-]*$/;
const SAFE_VALUE = /^[\x20-\x7e]{1,1024}$/;

/** A source may name any header for its type or id, but these belong to the delivery's own request. */
const RESERVED =
  /^(host|content-(length|type)|transfer-encoding|connection|keep-alive|upgrade|expect|te|trailer|webhook-.*|hookwheel-.*)$/;

const MANGLED = 'The body has a text content type but is not UTF-8: send it as application/octet-stream';

function arrivalOf(
  settings: SourceSettings,
  request: InboundRequest,
  now: number,
  fetcher: typeof fetch,
): Arrival {
  const { headers, body } = request;
  let parsed: { data: Json | undefined } | undefined;
  const data = (): Json | undefined =>
    (parsed ??= { data: dataOf(body, headers['content-type'], headers['content-encoding']) }).data;
  return { ...request, settings, now, data, fetch: fetcher };
}

function read(arrival: Arrival): Handshake | ReceivedEvent {
  const { settings, headers, body } = arrival;
  const result = PROVIDERS[settings.provider].read(arrival);
  if ('kind' in result) return result;
  const { type, id, forward = [], content } = result;
  const contentType = headers['content-type'];
  return {
    kind: 'event',
    type,
    id,
    // Compressed bytes are unreadable without their encoding.
    headers: safeHeaders(headers, content ? forward : ['content-encoding', ...forward]),
    ...(content ?? { contentType: SAFE_VALUE.test(contentType ?? '') ? contentType : undefined, body }),
  };
}

/** Throws only where the sender should try again: when SNS cannot be reached. */
export async function receive(
  settings: SourceSettings,
  request: InboundRequest,
  now: number,
  fetcher: typeof fetch = fetch,
): Promise<Reception> {
  if (wasMangled(request.headers, request.body)) return { kind: 'rejected', reason: MANGLED };
  const arrival = arrivalOf(settings, request, now, fetcher);
  try {
    return (await PROVIDERS[settings.provider].verify(arrival)) ?? read(arrival);
  } catch (error) {
    if (error instanceof Rejection) return { kind: 'rejected', reason: error.message };
    throw error;
  }
}

/** For a request that a key vouches for. `type` goes in its header too, where the provider has one for it. */
export function receiveSample(
  settings: SourceSettings,
  request: InboundRequest,
  type: string | undefined,
): Handshake | (ReceivedEvent & { readonly typeHeader: string | undefined }) {
  const typeHeader = settings.typeHeader ?? PROVIDERS[settings.provider].typeHeader;
  const headers = { ...request.headers, ...(typeHeader && type && { [typeHeader]: type }) };
  const result = read(arrivalOf(settings, { ...request, headers }, 0, fetch));
  return result.kind === 'event' ? { ...result, type: type ?? result.type, typeHeader } : result;
}

function safeHeaders(headers: Readonly<HeaderMap>, names: readonly string[]): HeaderMap {
  let room = LIMITS.headerBytes / 2;
  const safe = Object.entries(headers).filter(
    ([name, value]) =>
      names.includes(name) &&
      SAFE_NAME.test(name) &&
      !RESERVED.test(name) &&
      SAFE_VALUE.test(value) &&
      (room -= name.length + value.length) >= 0,
  );
  return Object.fromEntries(safe);
}
