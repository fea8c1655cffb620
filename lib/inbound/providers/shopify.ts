import { headersStartingWith } from '../naming.ts';
import type { Provider } from '../provider.ts';
import { headerOf, hmac, requireHeader, requireMatch } from '../verify.ts';

const TYPE_HEADER = 'x-shopify-topic';

export const shopify: Provider = {
  typeHeader: TYPE_HEADER,
  verify(arrival) {
    const signature = requireHeader(arrival, 'x-shopify-hmac-sha256');
    requireMatch(arrival, [signature], (secret) => hmac('sha256', secret, arrival.body).toString('base64'));
  },
  read(arrival) {
    return {
      type: headerOf(arrival, TYPE_HEADER),
      id: headerOf(arrival, 'x-shopify-webhook-id'),
      forward: headersStartingWith(arrival, 'x-shopify-'),
    };
  },
};
