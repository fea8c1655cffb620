/** Reads a request's body, query and idempotency key. */
import * as z from 'zod';
import type { Idempotency } from '../engine/once.ts';
import { invalidField, messageOf, Problem } from '../model/contract/errors.ts';
import { validate } from '../model/contract/fields.ts';
import { idempotencyKey, TOO_DEEP } from '../model/contract/request-schema.ts';
import { type Json, nestsDeeperThan, parseJson } from '../model/data/json.ts';
import { wasMangled } from '../model/data/mangling.ts';
import { encodingOf } from '../model/data/text-encoding.ts';
import { sha256 } from '../model/stored/ids.ts';

/** Keeps the parser off the end of the stack. The real limit is checked field by field, where it can be named. */
const PARSER_NESTING = 500;

function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Problem(400, `The body is not valid ${encoding.toUpperCase()} text.`);
  }
}

export function readJson(headers: Readonly<Record<string, string>>, bytes: Buffer): Json {
  if (wasMangled(headers, bytes)) {
    throw new Problem(400, 'The body is not UTF-8. Save it so, or send UTF-16 as application/octet-stream.');
  }
  const text = decode(bytes);
  if (!text.trim()) return {};
  if (nestsDeeperThan(text, PARSER_NESTING)) throw invalidField('', `the body ${TOO_DEEP}`);
  try {
    return parseJson(text);
  } catch (error) {
    throw new Problem(400, `The body is not valid JSON: ${messageOf(error).toWellFormed()}`);
  }
}

export function readQuery(rawQuery: string): Record<string, string> {
  const query = new Map<string, string>();
  for (const [name, value] of new URLSearchParams(rawQuery)) {
    const before = query.get(name);
    if (before !== undefined && name !== 'status') throw invalidField(name, 'is given more than once');
    // An empty cursor is how a shell loop asks for the first page. An empty filter stays, to be refused.
    if (value || name !== 'cursor') query.set(name, before === undefined ? value : `${before},${value}`);
  }
  return Object.fromEntries(query);
}

const keyHeader = z.object({ 'Idempotency-Key': idempotencyKey.optional() });

export function idempotencyKeyOf(headers: Readonly<Record<string, string>>): string | undefined {
  const key = headers['idempotency-key'];
  return key === undefined ? undefined : validate(keyHeader, { 'Idempotency-Key': key })['Idempotency-Key'];
}

export function idempotencyOf(
  scope: string,
  key: string | undefined,
  request: unknown,
): Idempotency | undefined {
  return key === undefined ? undefined : { scope, key, fingerprint: sha256(JSON.stringify(request)) };
}
