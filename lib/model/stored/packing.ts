import { deflateRawSync, inflateRawSync } from 'node:zlib';

const PLAIN = 0;
const DEFLATED = 1;
const WORTH_DEFLATING_BYTES = 128;

/** One byte that says how, and then the content, compressed where that makes it smaller. */
export function pack(content: Uint8Array): Buffer {
  const deflated = content.length < WORTH_DEFLATING_BYTES ? content : deflateRawSync(content);
  return deflated.length < content.length
    ? Buffer.concat([Buffer.of(DEFLATED), deflated])
    : Buffer.concat([Buffer.of(PLAIN), content]);
}

export function unpack(packed: Uint8Array): Buffer {
  const content = Buffer.from(packed.buffer, packed.byteOffset + 1, packed.length - 1);
  return packed[0] === DEFLATED ? inflateRawSync(content) : content;
}
