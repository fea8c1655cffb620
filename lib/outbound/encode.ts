/** A JSON value as the bytes of a request. */
import { BadValue } from '../model/contract/errors.ts';
import type { Method } from '../model/contract/plugins.ts';
import { isJsonObject, type Json, type JsonObject, scalarText } from '../model/data/json.ts';
import { digest } from '../model/stored/ids.ts';

export const JSON_TYPE = 'application/json';

export interface Encoded {
  readonly contentType?: string | undefined;
  readonly bytes?: Buffer | undefined;
  /** The bytes are a query string. */
  readonly inQuery?: true;
}

function mediaType(contentType: string): string {
  return contentType.replace(/;.*/s, '').trim().toLowerCase();
}

export function isJsonType(contentType: string): boolean {
  return /[/+]json$/.test(mediaType(contentType));
}

/** JSON can escape a lone surrogate. UTF-8 would silently replace it. */
function utf8Safe(text: string): string {
  if (!text.isWellFormed()) throw new BadValue('the body holds a lone surrogate, which only JSON can carry');
  return text;
}

/** A list repeats its name, null is empty, and anything nested goes as JSON. */
function formFields(body: JsonObject): [string, string][] {
  const textOf = (value: Json): string =>
    value === null ? '' : (scalarText(value) ?? JSON.stringify(value));
  return Object.entries(body).flatMap(([name, value]) =>
    (Array.isArray(value) ? value : [value]).map((each): [string, string] => [
      utf8Safe(name),
      utf8Safe(textOf(each)),
    ]),
  );
}

function urlEncoded(body: JsonObject): Buffer {
  return Buffer.from(new URLSearchParams(formFields(body)).toString());
}

function multipart(body: JsonObject): Encoded {
  const fields = formFields(body);
  // Content cannot hold a digest of itself, and the same content gives the same bytes.
  const boundary = `hookwheel-${digest(32, fields)}`;
  const parts = fields.map(([name, value]) => {
    const quoted = name.replace(/["\r\n]/g, (char) => encodeURIComponent(char));
    return `--${boundary}\r\nContent-Disposition: form-data; name="${quoted}"\r\n\r\n${value}\r\n`;
  });
  return {
    contentType: `multipart/form-data; boundary=${boundary}`,
    bytes: Buffer.from(`${parts.join('')}--${boundary}--\r\n`),
  };
}

/** Throws a BadValue for a body that the content type cannot carry. */
export function encodeBody(method: Method, contentType: string | undefined, body: Json | undefined): Encoded {
  if (body === undefined) return { contentType };
  if ((method === 'GET' || method === 'DELETE') && isJsonObject(body))
    return { bytes: urlEncoded(body), inQuery: true };
  const type = contentType ?? JSON_TYPE;
  if (typeof body === 'string' && !isJsonType(type))
    return { contentType, bytes: Buffer.from(utf8Safe(body)) };
  const media = mediaType(type);
  if (media !== 'application/x-www-form-urlencoded' && media !== 'multipart/form-data') {
    return { contentType: type, bytes: Buffer.from(JSON.stringify(body)) };
  }
  if (!isJsonObject(body)) throw new BadValue(`a body sent as ${media} must be an object or a string`);
  return media === 'multipart/form-data' ? multipart(body) : { contentType, bytes: urlEncoded(body) };
}
