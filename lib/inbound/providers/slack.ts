import { parseForm } from '../../model/data/form.ts';
import { idAt, textAt } from '../naming.ts';
import { type Arrival, handshake, type Provider } from '../provider.ts';
import { headerOf, hmac, requireFresh, requireHeader, requireMatch } from '../verify.ts';

/** The probe holds only `ssl_check` and a token. */
const PROBE_BYTES = 1024;

/** Slack checks a slash command's certificate with a request that it does not sign. */
function isUnsignedProbe(arrival: Arrival): boolean {
  const { body, url } = arrival;
  if (headerOf(arrival, 'x-slack-signature') || body.length > PROBE_BYTES) return false;
  return parseForm(body.length ? body.toString() : new URL(url).search.slice(1)).ssl_check === '1';
}

/** The Events API sends JSON, a slash command a form, and an interaction JSON inside a form. */
export const slack: Provider = {
  verify(arrival) {
    if (isUnsignedProbe(arrival)) return handshake();
    const signature = requireHeader(arrival, 'x-slack-signature');
    const timestamp = requireHeader(arrival, 'x-slack-request-timestamp');
    requireMatch(
      arrival,
      [signature],
      (secret) => `v0=${hmac('sha256', secret, `v0:${timestamp}:`, arrival.body).toString('hex')}`,
    );
    requireFresh(arrival, timestamp);
    return undefined;
  },
  read(arrival) {
    const field = (path: string): string | undefined => textAt(arrival.data(), path);
    if (field('type') === 'url_verification') return handshake(field('challenge'));
    if (field('ssl_check')) return handshake();
    return {
      type: field('event.type') ?? field('type') ?? (field('command') && 'command'),
      id: idAt(arrival.data(), 'event_id') ?? idAt(arrival.data(), 'trigger_id'),
    };
  },
};
