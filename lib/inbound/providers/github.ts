import { headersStartingWith } from '../naming.ts';
import type { Provider } from '../provider.ts';
import { headerOf, hmac, requireHeader, requireMatch } from '../verify.ts';

const TYPE_HEADER = 'x-github-event';

export const github: Provider = {
  typeHeader: TYPE_HEADER,
  verify(arrival) {
    const signature = requireHeader(arrival, 'x-hub-signature-256');
    requireMatch(
      arrival,
      [signature],
      (secret) => `sha256=${hmac('sha256', secret, arrival.body).toString('hex')}`,
    );
  },
  read(arrival) {
    return {
      type: headerOf(arrival, TYPE_HEADER),
      id: headerOf(arrival, 'x-github-delivery'),
      forward: headersStartingWith(arrival, 'x-github-'),
    };
  },
};
