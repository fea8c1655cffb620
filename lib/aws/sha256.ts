import { createHash, createHmac, createSecretKey, type Hash, type KeyObject } from 'node:crypto';

/** The SDK keeps a day's signing key, so its bytes are the same object from one request to the next. */
const keys = new WeakMap<object, KeyObject>();

function keyOf(secret: string | ArrayBuffer | ArrayBufferView): KeyObject | string {
  if (typeof secret === 'string') return secret;
  const bytes = ArrayBuffer.isView(secret)
    ? new Uint8Array(secret.buffer, secret.byteOffset, secret.byteLength)
    : new Uint8Array(secret);
  const key = keys.get(secret) ?? createSecretKey(bytes);
  keys.set(secret, key);
  return key;
}

/** What the SDK signs requests with. Its own gives Node the key as bytes, which makes an HMAC five times slower. */
export class Sha256 {
  readonly #hash: Hash | ReturnType<typeof createHmac>;

  constructor(secret?: string | ArrayBuffer | ArrayBufferView) {
    this.#hash = secret ? createHmac('sha256', keyOf(secret)) : createHash('sha256');
  }

  update(data: Uint8Array): void {
    this.#hash.update(data);
  }

  digest(): Promise<Uint8Array> {
    return Promise.resolve(this.#hash.digest());
  }
}
