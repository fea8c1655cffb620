import { standardKey } from '../../model/contract/source-keys.ts';
import { textAt } from '../naming.ts';
import type { Arrival, Verified } from '../provider.ts';
import { headerOf, hmac, requireFresh, requireHeader, requireMatch } from '../verify.ts';

/** Standard Webhooks, which Svix sends under header names of its own. */
export function standard(arrival: Arrival): Verified {
  const isSvix = headerOf(arrival, 'svix-signature') && !headerOf(arrival, 'webhook-signature');
  const header = (name: string): string => requireHeader(arrival, `${isSvix ? 'svix' : 'webhook'}-${name}`);
  const [signatures, id, timestamp] = [header('signature'), header('id'), header('timestamp')];
  requireMatch(arrival, signatures.split(' '), (secret) => {
    const digest = hmac('sha256', standardKey(secret), `${id}.${timestamp}.`, arrival.body);
    return `v1,${digest.toString('base64')}`;
  });
  requireFresh(arrival, timestamp);
  return { type: textAt(arrival.data(), 'type'), id };
}
