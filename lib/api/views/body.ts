import { isUtf8 } from 'node:buffer';
import { LIMITS } from '../../model/contract/limits.ts';
import { type Json, nestsDeeperThan, parseJson } from '../../model/data/json.ts';
import { isJsonType } from '../../model/request/encode.ts';

/** Leaves room for the rest of a reply. */
const ROOM_BYTES = LIMITS.transferBytes - 500_000;

export interface ShownBody {
  readonly requestBody?: Json;
  readonly requestBodyBase64?: string;
}

export function fitsInReply(body: Json): boolean {
  return Buffer.byteLength(JSON.stringify(body)) <= ROOM_BYTES;
}

function readable(bytes: Buffer, contentType: string | undefined): Json | undefined {
  if (!isUtf8(bytes)) return undefined;
  const text = bytes.toString();
  if (!isJsonType(contentType ?? '') || nestsDeeperThan(text, 4 * LIMITS.nesting)) return text;
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}

/** Parsed where it is JSON, text where it is UTF-8, and otherwise base64. Left out if nothing fits. */
export function bodyView(bytes: Buffer | undefined, contentType: string | undefined): ShownBody {
  if (!bytes) return { requestBody: null };
  if (bytes.length > ROOM_BYTES) return {};
  const requestBody = readable(bytes, contentType);
  if (requestBody !== undefined && fitsInReply(requestBody)) return { requestBody };
  return (bytes.length * 4) / 3 <= ROOM_BYTES ? { requestBodyBase64: bytes.toString('base64') } : {};
}
