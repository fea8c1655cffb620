/** An event's body from the command line: data, which tasks can merge and encode, or bytes that go as they are. */
import { isUtf8 } from 'node:buffer';
import { type BodyAs, stringifyJson } from '../../client/index.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import { CliError } from '../exit.ts';
import { sizeOf } from './batches.ts';
import { allBytes, type Input, type SizeLimit, tooLarge, withInput } from './bytes.ts';
import type { Entry } from './entry.ts';
import { LONGEST_VALUE, readOne } from './files.ts';
import { isWholeJson, readJson } from './json.ts';
import { readText } from './text.ts';

export interface Body {
  readonly requestBody?: unknown;
  readonly requestBodyAs?: BodyAs | undefined;
}

/** What the user has said about the body. */
export interface Said {
  readonly contentType: string | undefined;
  readonly bodyAs: BodyAs | undefined;
}

export const EVENT_RULE = `an event may be at most 2 MiB (${LIMITS.eventBytes} bytes)`;
const EVENT: SizeLimit = { bytes: LIMITS.eventBytes, rule: EVENT_RULE };

const DATA_NAME = /\.(json|ya?ml)$/i;
/** Multipart with a boundary has been encoded already. */
const DATA_TYPE =
  /^[^;]*(?:[/+](?:json|(?:x-)?yaml)|\/x-www-form-urlencoded)\s*(?:;|$)|^multipart\/form-data(?!.*boundary=)/i;
const FORM_TYPE = /^[^;]*\/x-www-form-urlencoded/i;
const LINES_TYPE = /ndjson|jsonl|json-?seq/i;
const OTHER_CHARSET = /;\s*charset\s*=\s*(?!["\s]*utf-?8)/i;

/** As text where that keeps every byte, since the event is then readable wherever it is shown. */
export function exactBody(bytes: Buffer, contentType: string | undefined): Body {
  const text =
    isUtf8(bytes) && !bytes.includes(0) && !OTHER_CHARSET.test(contentType ?? '')
      ? bytes.toString()
      : undefined;
  // Escapes count towards an event's size, and what base64 adds does not.
  if (
    text !== undefined &&
    Buffer.byteLength(stringifyJson(text)) <= LIMITS.eventBytes - 2 * LIMITS.headerBytes
  )
    return { requestBody: text, requestBodyAs: 'text' };
  return { requestBody: bytes.toString('base64'), requestBodyAs: 'base64' };
}

function isOtherType({ contentType, bodyAs }: Said): boolean {
  return bodyAs === undefined && contentType !== undefined && !DATA_TYPE.test(contentType);
}

/** Of `--data`. JSON is data whatever its type, unless `--body-as` says that it is text. */
export function typedBody(text: string, said: Said): Body {
  const { bodyAs, contentType = '' } = said;
  if (bodyAs === 'text' || bodyAs === 'base64') return { requestBody: text, requestBodyAs: bodyAs };
  const mayBeText = isOtherType(said) || (bodyAs === undefined && FORM_TYPE.test(contentType));
  if (mayBeText && !isWholeJson(text)) return { requestBody: text, requestBodyAs: 'text' };
  return { requestBody: readJson({ name: '--data', text }), requestBodyAs: bodyAs };
}

async function asBytes(input: Input, { contentType, bodyAs }: Said): Promise<Body> {
  if (input.size > EVENT.bytes) throw tooLarge(input.name, EVENT);
  const bytes = await allBytes(input);
  return bodyAs === 'base64'
    ? { requestBody: bytes.toString('base64'), requestBodyAs: bodyAs }
    : exactBody(bytes, contentType);
}

function faultOf(error: unknown): CliError {
  if (error instanceof CliError) return error;
  throw error;
}

/** YAML takes any prose for one string, and folds its lines and drops what follows a #. */
async function isMangledProse(input: Input, { value }: Entry): Promise<boolean> {
  if (typeof value !== 'string') return false;
  const { text } = await readText(input);
  return !/^\s*(["'|>]|---)/.test(text) && value !== text.trim();
}

/** The file's data, or undefined if it is to go as bytes. */
async function dataOf(input: Input, said: Said): Promise<Entry | undefined> {
  const { contentType = '', bodyAs } = said;
  if (bodyAs === 'text' || bodyAs === 'base64') return undefined;
  if (bodyAs !== undefined || DATA_NAME.test(input.name)) return readOne(input);
  if (isOtherType(said)) {
    const text = await readText(input).then((read) => read.text, faultOf);
    const isJson = typeof text === 'string' && /^\s*[{[]/.test(text) && isWholeJson(text);
    return isJson && !LINES_TYPE.test(contentType) ? readOne(input) : undefined;
  }
  const entry = await readOne(input).catch(faultOf);
  if (!(entry instanceof CliError)) return (await isMangledProse(input, entry)) ? undefined : entry;
  if (FORM_TYPE.test(contentType)) return undefined;
  throw new CliError(
    `${entry.message} To send the file byte for byte, give its type, as in --header 'content-type: text/csv', or add --body-as text.`,
  );
}

export function fileBody(file: string, said: Said): Promise<Body> {
  return withInput(file, { bytes: LONGEST_VALUE, rule: EVENT_RULE }, async (input) => {
    const entry = await dataOf(input, said);
    if (!entry) return asBytes(input, said);
    if (sizeOf(entry) > EVENT.bytes) throw tooLarge(input.name, EVENT);
    return { requestBody: entry.value, requestBodyAs: said.bodyAs };
  });
}
