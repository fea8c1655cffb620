/** Standard Webhooks, `v1`. */
import { createHmac, createSecretKey, randomBytes } from 'node:crypto';
import type { HeaderMap } from '../model/data/mask.ts';

const SECRET_PREFIX = 'whsec_';

export function newSigningSecret(): string {
  return SECRET_PREFIX + randomBytes(32).toString('base64');
}

export function signatureHeaders(
  secrets: readonly string[],
  id: string,
  now: number,
  body?: Uint8Array,
): HeaderMap {
  const timestamp = String(Math.floor(now / 1000));
  const signatures = secrets.map((secret) => {
    const hmac = createHmac('sha256', createSecretKey(secret.slice(SECRET_PREFIX.length), 'base64'));
    return `v1,${hmac
      .update(`${id}.${timestamp}.`)
      .update(body ?? '')
      .digest('base64')}`;
  });
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': signatures.join(' ') };
}
