/** Text as the bytes of the charset that a content type names. Both ways throw a BadValue. */
import { BadValue } from '../contract/errors.ts';

const BYTE_ORDER_MARK = '\ufeff';

/** A TextDecoder takes these names for windows-1252, whose extra characters a strict receiver would misread. */
const NARROW_CHARSETS: readonly (readonly [name: RegExp, outside: RegExp])[] = [
  [/^(us-ascii|ascii|ansi_x3\.4-1968)$/, /\P{ASCII}/u],
  [/^(iso[-_]?8859-?1(:1987)?|latin1|l1)$/, /[^\p{ASCII}\x80-\xff]/u],
];

/** As written, since the standard name of a charset does not tell the narrow ones apart. */
function labelOf(contentType: string): string {
  return /;\s*charset\s*=\s*["']?([^"';\s]+)/i.exec(contentType)?.[1]?.toLowerCase() ?? 'utf-8';
}

function decoderFor(charset: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(charset, { ignoreBOM: true });
  } catch {
    throw new BadValue(`the content type's charset, ${charset.slice(0, 40)}, is not a known one`);
  }
}

/** Keyed by the encodings that Node knows, so this stays small. */
const tables = new Map<string, ReadonlyMap<string, number>>();

/** Node only decodes the older charsets, so each code of one or two bytes is decoded to find its character. */
function tableOf(encoding: string): ReadonlyMap<string, number> {
  const known = tables.get(encoding);
  if (known) return known;
  const decoder = decoderFor(encoding);
  const table = new Map<string, number>();
  const learn = (code: number, bytes: number[]): boolean => {
    const char = decoder.decode(Uint8Array.from(bytes));
    const isCharacter = /^[^\ufffd]$/u.test(char);
    if (isCharacter && !table.has(char)) table.set(char, code);
    return isCharacter;
  };
  const bytes = Array.from({ length: 256 }, (_, byte) => byte);
  const leads = bytes.filter((byte) => !learn(byte, [byte]) && byte >= 0x80);
  for (const lead of leads) for (const trail of bytes) learn(lead * 256 + trail, [lead, trail]);
  tables.set(encoding, table);
  return table;
}

function unwritable(char: string, charset: string): BadValue {
  const code = char.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
  return new BadValue(`the body holds U+${code}, which cannot be written in the charset ${charset}`);
}

function byTable(text: string, encoding: string, charset: string): Buffer {
  const table = tableOf(encoding);
  const bytes = Buffer.alloc(text.length * 2);
  let length = 0;
  for (const char of text) {
    const code = table.get(char);
    if (code === undefined) throw unwritable(char, charset);
    length = code > 0xff ? bytes.writeUInt16BE(code, length) : bytes.writeUInt8(code, length);
  }
  return bytes.subarray(0, length);
}

export function encodeText(text: string, contentType: string): Buffer {
  const charset = labelOf(contentType);
  const outside = NARROW_CHARSETS.find(([name]) => name.test(charset))?.[1];
  if (outside) {
    const [char] = outside.exec(text) ?? [];
    if (char) throw unwritable(char, charset);
    return Buffer.from(text, 'latin1');
  }
  const { encoding } = decoderFor(charset);
  if (encoding === 'utf-8') return Buffer.from(text);
  if (encoding === 'utf-16be') return Buffer.from(text, 'utf16le').swap16();
  if (encoding !== 'utf-16le') return byTable(text, encoding, charset);
  // Plain UTF-16 does not say which byte comes first, so its text must.
  const needsMark = charset === 'utf-16' && !text.startsWith(BYTE_ORDER_MARK);
  return Buffer.from(needsMark ? BYTE_ORDER_MARK + text : text, 'utf16le');
}

/** The text that `encodeText` turns into these very bytes. */
export function decodeExactly(bytes: Buffer, contentType: string): string {
  const charset = labelOf(contentType);
  const isNarrow = NARROW_CHARSETS.some(([name]) => name.test(charset));
  return isNarrow ? bytes.toString('latin1') : decoderFor(charset).decode(bytes);
}
