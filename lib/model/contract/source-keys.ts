/** The secrets of sources that are more than plain text. Both readers throw BadValue. */
import { createPublicKey, type KeyObject } from 'node:crypto';
import { BadValue } from './errors.ts';

export function standardKey(secret: string): Buffer {
  const encoded = secret.replace(/^whsec_/, '');
  if (!/^[\w+/-]{2,}={0,2}$/.test(encoded)) throw new BadValue('must be whsec_ and then base64');
  return Buffer.from(encoded, 'base64');
}

/** Base64 SPKI, with or without its PEM lines. */
export function sendgridKey(secret: string): KeyObject {
  const refusal = "must be SendGrid's verification key: an elliptic-curve public key in base64";
  let key: KeyObject;
  try {
    const der = Buffer.from(secret.replace(/-----[A-Z ]+-----/g, ''), 'base64');
    key = createPublicKey({ key: der, format: 'der', type: 'spki' });
  } catch (cause) {
    throw new BadValue(refusal, { cause });
  }
  if (key.asymmetricKeyType !== 'ec') throw new BadValue(refusal);
  return key;
}
