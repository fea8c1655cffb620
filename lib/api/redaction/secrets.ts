/** The values of a request that work as credentials, so that they are known wherever they turn up again. */
import { unescape } from 'node:querystring';
import type { Definition } from '../../model/contract/definition.ts';
import { isJsonObject, type Json } from '../../model/data/json.ts';
import { looksLikeCredential, MASK } from '../../model/data/mask.ts';
import { credentialsIn } from './fields.ts';

const SHORTEST_VALUE = 4;
const SHORTEST_URL_PART = 6;

/** Searching for more spellings than this takes too long, so text is then masked whole. */
const MAX_SPELLINGS = 1000;

export type Sent = Pick<Definition, 'requestUrl' | 'requestHeaders' | 'requestBody' | 'requestBodyAs'>;

export function credentialsOf({
  requestUrl,
  requestHeaders = {},
  requestBody,
  requestBodyAs,
}: Sent): string[] {
  const isEncoded = requestBodyAs === 'base64' && typeof requestBody === 'string';
  const inHeaders = Object.entries(requestHeaders).filter(([name]) => looksLikeCredential(name));
  const url = requestUrl === undefined ? undefined : new URL(requestUrl);
  return [
    ...credentialsIn(isEncoded ? Buffer.from(requestBody, 'base64').toString() : requestBody),
    ...inHeaders.map(([, value]) => value),
    ...(url ? [unescape(url.password || url.username), ...credentialsIn(url.search)] : []),
    ...(url && url.pathname.length >= SHORTEST_URL_PART ? [url.pathname] : []),
  ].flatMap((value) => [value, value.replace(/^(Bearer|Basic|Token) /i, '')]);
}

/** Any of these may be a token. Most are common words, so they are not looked for in a request's own data. */
export function urlPartsOf({ requestUrl }: Sent): string[] {
  if (requestUrl === undefined) return [];
  const { pathname, search, searchParams } = new URL(requestUrl);
  const pairs = [...searchParams].map(([name, value]) => value || name);
  return [...pathname.split('/').map((segment) => unescape(segment)), search.slice(1), ...pairs].filter(
    (part) => part.length >= SHORTEST_URL_PART,
  );
}

function spellingsOf(value: string): string[] {
  const inJson = JSON.stringify(value).slice(1, -1);
  const inForm = new URLSearchParams({ '': value }).toString().slice(1);
  return [value, inJson, inJson.replaceAll('/', '\\/'), inForm, encodeURIComponent(value.toWellFormed())];
}

export type Hide = (text: string) => string;

export function hiderOf(values: readonly string[]): Hide {
  const worthHiding = values.filter((value) => value.length >= SHORTEST_VALUE && value !== MASK);
  const spellings = [...new Set([...new Set(worthHiding)].flatMap(spellingsOf))];
  if (spellings.length > MAX_SPELLINGS) return () => MASK;
  spellings.sort((one, other) => other.length - one.length);
  return (text) => spellings.reduce((rest, spelling) => rest.replaceAll(spelling, MASK), text);
}

export function hideInStrings(value: Json, hide: Hide): Json {
  if (typeof value === 'string') return hide(value);
  if (Array.isArray(value)) return value.map((each) => hideInStrings(each, hide));
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, hideInStrings(child, hide)]));
}
