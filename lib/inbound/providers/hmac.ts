import { namedBySettings } from '../naming.ts';
import type { Provider } from '../provider.ts';
import { hmac, requireFresh, requireHeader, requireMatch } from '../verify.ts';

export const customHmac: Provider = {
  verify(arrival) {
    const { header, algorithm, encoding, prefix, timestampHeader, signedPrefix } = arrival.settings;
    const signature = requireHeader(arrival, header ?? '');
    const timestamp = timestampHeader && requireHeader(arrival, timestampHeader);
    const signedFirst = timestamp
      ? (signedPrefix ?? '{timestamp}.').split('{timestamp}').join(timestamp)
      : '';
    requireMatch(arrival, [signature], (secret) => {
      const digest = hmac(algorithm ?? 'sha256', secret, signedFirst, arrival.body);
      return spellingsOf(digest.toString(encoding ?? 'hex'), encoding ?? 'hex').map(
        (text) => (prefix ?? '') + text,
      );
    });
    if (timestamp) requireFresh(arrival, timestamp);
  },
  read: namedBySettings,
};

/** Senders differ in the case of hex, and in whether they pad base64. */
function spellingsOf(text: string, encoding: string): string[] {
  if (encoding === 'hex') return [text, text.toUpperCase()];
  return [text.replaceAll('=', ''), text.padEnd(Math.ceil(text.length / 4) * 4, '=')];
}
