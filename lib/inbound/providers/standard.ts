import { standardKey } from '../../model/contract/source-keys.ts';
import { textAt } from '../naming.ts';
import type { Arrival, Provider } from '../provider.ts';
import { headerOf, hmac, requireFresh, requireHeader, requireMatch } from '../verify.ts';

/** Svix sends Standard Webhooks under header names of its own. */
function nameOf(arrival: Arrival, header: string): string {
  const isSvix = headerOf(arrival, 'svix-signature') && !headerOf(arrival, 'webhook-signature');
  return `${isSvix ? 'svix' : 'webhook'}-${header}`;
}

export const standard: Provider = {
  verify(arrival) {
    const header = (name: string): string => requireHeader(arrival, nameOf(arrival, name));
    const [signatures, id, timestamp] = [header('signature'), header('id'), header('timestamp')];
    requireMatch(arrival, signatures.split(' '), (secret) => {
      const digest = hmac('sha256', standardKey(secret), `${id}.${timestamp}.`, arrival.body);
      return `v1,${digest.toString('base64')}`;
    });
    requireFresh(arrival, timestamp);
  },
  read(arrival) {
    return { type: textAt(arrival.data(), 'type'), id: headerOf(arrival, nameOf(arrival, 'id')) };
  },
};
