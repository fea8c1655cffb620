import { hash } from 'node:crypto';
import { stringify } from 'node:querystring';
import { isForm, parseForm } from '../../model/data/form.ts';
import { type Arrival, type Provider, Rejection } from '../provider.ts';
import { headerOf, hmac, requireHeader, requireMatch } from '../verify.ts';

export const twilio: Provider = {
  verify(arrival) {
    const signature = requireHeader(arrival, 'x-twilio-signature');
    const settings = headerOf(arrival, 'x-twilio-webhooks-signature-settings') ?? '';
    const algorithm = /algorithm\s*=\s*HMAC_SHA256/i.test(settings) ? 'sha256' : 'sha1';
    const fields = signedFields(arrival, new URLSearchParams(queryOf(arrival)).get('bodySHA256'));
    requireMatch(arrival, [signature], (secret) =>
      spellingsOf(arrival.url).map((url) => hmac(algorithm, secret, url, fields).toString('base64')),
    );
  },
  read(arrival) {
    const id = headerOf(arrival, 'i-twilio-idempotency-token');
    if (arrival.method !== 'GET' || arrival.body.length) return { id };
    // A GET callback has its fields in the query, which is not forwarded.
    return {
      id,
      content: { contentType: 'application/x-www-form-urlencoded', body: Buffer.from(queryOf(arrival)) },
    };
  },
};

function queryOf({ url }: Arrival): string {
  return /\?(.*)/.exec(url)?.[1] ?? '';
}

/** What is signed after the URL. Any body but a form is covered only by its hash in the URL. */
function signedFields({ body, headers }: Arrival, bodyHash: string | null): string {
  if (bodyHash !== null) {
    if (bodyHash !== hash('sha256', body))
      throw new Rejection("The body does not match the URL's bodySHA256");
    return '';
  }
  if (body.length && !isForm(headers['content-type'])) {
    throw new Rejection('The body is not a form, and the URL has no bodySHA256');
  }
  const form = parseForm(body.toString());
  return Object.keys(form)
    .sort()
    .flatMap((name) => [...new Set([form[name] ?? []].flat())].sort().map((value) => name + value))
    .join('');
}

/** Twilio can sign a URL in another spelling than it sends. These are the ones that its own library tries. */
function spellingsOf(url: string): string[] {
  const { href, origin, pathname, search } = new URL(url);
  const reencoded = search ? `${origin}${pathname}?${stringify(parseForm(search.slice(1)))}` : href;
  return [...new Set([url, href, reencoded])].flatMap(withAndWithoutPort);
}

function withAndWithoutPort(url: string): string[] {
  const [, host = '', port, rest = ''] = /^(\w+:\/\/[^/?]*?)(:\d+)?([/?].*)?$/.exec(url) ?? [];
  return [host + rest, host + (port ?? (url.startsWith('https') ? ':443' : ':80')) + rest];
}
