/** Undoes a body's `content-encoding`, for reading only: receivers get the bytes as they came. */
import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync, zstdDecompressSync } from 'node:zlib';
import { LIMITS } from '../contract/limits.ts';

type Expander = (bytes: Buffer, options: { maxOutputLength: number }) => Buffer;

/** `deflate` should have zlib's wrapper, but many senders leave it off. */
const EXPANDERS = new Map<string, Expander[]>([
  ['gzip', [gunzipSync]],
  ['x-gzip', [gunzipSync]],
  ['deflate', [inflateSync, inflateRawSync]],
  ['br', [brotliDecompressSync]],
  ['zstd', [zstdDecompressSync]],
]);

/** Each layer may expand to the limit, so their number bounds the work. */
const MAX_LAYERS = 3;

function expand(bytes: Buffer, expanders: readonly Expander[]): Buffer | undefined {
  for (const expander of expanders) {
    try {
      return expander(bytes, { maxOutputLength: LIMITS.eventBytes });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
    }
  }
  // A proxy may have expanded the body and left the header.
  return bytes;
}

/**
 * Undefined for a body that expands past the size of an event. A coding that is none, such as `identity` or
 * the common mistake `utf-8`, changes nothing.
 */
export function decompress(body: Buffer, contentEncoding: string | undefined): Buffer | undefined {
  const layers = (contentEncoding ?? '')
    .split(',')
    .map((coding) => EXPANDERS.get(coding.trim().toLowerCase()))
    .filter((expanders) => expanders !== undefined);
  if (layers.length > MAX_LAYERS) return undefined;
  return layers.reduceRight<Buffer | undefined>((bytes, layer) => bytes && expand(bytes, layer), body);
}
