/** Bodies that go out in another way than they seem to ask for. A `requestBodyAs` leaves no such doubt. */
import type { Definition } from '../contract/definition.ts';
import { isJsonObject, isJsonText } from '../data/json.ts';
import { contentTypeIn, isJsonType, JSON_TYPE } from '../request/encode.ts';

const OTHER_FORMAT = /^[^;]*[/+](xml|csv|html|yaml|octet-stream)\s*(;|$)/i;
const OTHER_CHARSET = /;\s*charset\s*=\s*["']?(?!utf-?8\b)\w/i;

function holdsJson(text: string): boolean {
  return /^\s*[[{]/.test(text) && isJsonText(text);
}

function stringAdvice(body: string, type: string): string | undefined {
  if (isJsonType(type)) {
    return holdsJson(body)
      ? 'is a string that holds JSON, and is sent as one quoted string: give the value itself, or set requestBodyAs to "text"'
      : undefined;
  }
  return OTHER_CHARSET.test(type) && /\P{ASCII}/u.test(body)
    ? 'is sent as UTF-8, though its content type names another charset: set requestBodyAs to "text"'
    : undefined;
}

export function bodyAdvice(fields: Definition): string | undefined {
  const { requestBody: body, requestMethod: method } = fields;
  if (body === undefined || fields.requestBodyAs !== undefined) return undefined;
  const type = contentTypeIn(fields);
  if (method === 'GET') {
    return isJsonObject(body)
      ? undefined
      : 'is sent as the body of a GET, which most receivers ignore: give an object, which goes into the query';
  }
  if (typeof body === 'string') return stringAdvice(body, type ?? JSON_TYPE);
  if (method === 'DELETE' && isJsonObject(body)) {
    return isJsonType(type ?? '')
      ? 'goes into the query of a DELETE, whatever the content type: set requestBodyAs to "json" to send it as the body'
      : undefined;
  }
  return OTHER_FORMAT.test(type ?? '')
    ? 'is sent as JSON, which its content type does not name: give a string, with requestBodyAs "text" or "base64"'
    : undefined;
}
