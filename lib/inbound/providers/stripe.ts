import { idAt, textAt } from '../naming.ts';
import { type Provider, Rejection } from '../provider.ts';
import { hmac, requireFresh, requireHeader, requireMatch } from '../verify.ts';

export const stripe: Provider = {
  verify(arrival) {
    const items = requireHeader(arrival, 'stripe-signature')
      .split(',')
      .map((item) => item.trim());
    const valuesOf = (prefix: string): string[] =>
      items.filter((item) => item.startsWith(prefix)).map((item) => item.slice(prefix.length));
    const [timestamp] = valuesOf('t=');
    if (!timestamp) throw new Rejection('The stripe-signature header has no timestamp');
    requireMatch(arrival, valuesOf('v1='), (secret) =>
      hmac('sha256', secret, `${timestamp}.`, arrival.body).toString('hex'),
    );
    requireFresh(arrival, timestamp);
  },
  read(arrival) {
    return { type: textAt(arrival.data(), 'type'), id: idAt(arrival.data(), 'id') };
  },
};
