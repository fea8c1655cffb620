/** What conditions and paths see of a body that is passed on unchanged. */
import { LIMITS } from '../contract/limits.ts';
import { decompress } from './compression.ts';
import { type Form, isForm, isMultipart, multipartForm, urlEncodedForm } from './form.ts';
import { type Json, nestsDeeperThan, parseJson } from './json.ts';
import { charsetOf, decodeText, encodingOf } from './text-encoding.ts';

/** A body's text, through its compression and its charset. Undefined if it expands past the size of an event. */
export function textOf(
  body: Buffer,
  contentType: string | undefined,
  contentEncoding?: string,
): string | undefined {
  const bytes = decompress(body, contentEncoding);
  return bytes && plainTextOf(bytes, contentType);
}

/** Undefined for a body that is neither JSON nor a form, or that expands past the size of an event. */
export function dataOf(
  body: Buffer,
  contentType: string | undefined,
  contentEncoding?: string,
): Json | undefined {
  const bytes = decompress(body, contentEncoding);
  if (!bytes) return undefined;
  if (isMultipart(contentType)) return formData(multipartForm(bytes, contentType));
  const text = plainTextOf(bytes, contentType);
  // JSON comes under any type: SNS sends it as text, and `curl -d` as a form.
  const json = jsonOf(text);
  return json === undefined && isForm(contentType)
    ? formData(urlEncodedForm(bytes, text, contentType))
    : json;
}

/** UTF-16 shows in the first bytes, which also tell its byte order where the label does not. */
function plainTextOf(bytes: Buffer, contentType: string | undefined): string {
  const evident = encodingOf(bytes);
  return decodeText(bytes, evident === 'utf-8' ? charsetOf(contentType) : evident);
}

function jsonOf(text: string): Json | undefined {
  try {
    return nestsDeeperThan(text, LIMITS.nesting) ? undefined : parseJson(text);
  } catch {
    return undefined;
  }
}

function formData(form: Form): Json | undefined {
  const count = Object.keys(form).length;
  if (count === 0) return undefined;
  // GitHub and Slack wrap their JSON in this one field.
  const payload = count === 1 && typeof form.payload === 'string' ? jsonOf(form.payload) : undefined;
  return typeof payload === 'object' ? payload : form;
}
