/** A sample of everything that a commit stored while it had work under way, and how it is kept in a file. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { linedJson } from '../lined-json.ts';

export const SAMPLES = join(import.meta.dirname, '../samples');
export const NAMESPACE = 'shop';

/** Stands for the stack's URL, whose port differs from run to run. */
export const API_URL = 'http://api.invalid';

export type Queue = 'events' | 'deliveries' | 'direct';

export interface Receipt {
  readonly id: string;
  readonly receipt: string;
}

/** What the users of the sampled stack were given. None of it opens anything else. */
export interface Handed {
  readonly sendKey: string;
  readonly signingSecret: string;
  /** The event that was sent under an idempotency key. */
  readonly keyedEventId: string;
  readonly pulled: Receipt;
  readonly ackPath: string;
}

export interface Sample {
  readonly commit: string;
  readonly takenAt: number;
  readonly handed: Handed;
  readonly tasks: readonly Record<string, any>[];
  readonly logs: readonly Record<string, any>[];
  readonly objects: readonly { key: string; metadata?: Record<string, string>; bytes: Uint8Array }[];
  readonly messages: readonly { queue: Queue; visibleAt: number; body: string }[];
  readonly schedules: readonly { queue: Queue; name: string; expression: string; body: string }[];
  /** What the commit's own API answered for this data. A list has one entry for each of its items. */
  readonly replies: readonly { path: string; body?: unknown; item?: unknown }[];
}

function withBytes(this: Record<string, unknown>, name: string, value: unknown): unknown {
  const original = this[name];
  if (original instanceof Set) return { $set: [...original] };
  return original instanceof Uint8Array ? { $base64: Buffer.from(original).toString('base64') } : value;
}

export function writeSample(name: string, sample: Sample): void {
  writeFileSync(join(SAMPLES, name), linedJson(JSON.parse(JSON.stringify(sample, withBytes))));
}

export function readSample(name: string): Sample {
  return JSON.parse(readFileSync(join(SAMPLES, name), 'utf8'), (_name, value) => {
    if (value?.$set) return new Set(value.$set);
    return typeof value?.$base64 === 'string' ? Buffer.from(value.$base64, 'base64') : value;
  }) as Sample;
}

/** The tasks point at a host that does not exist. This writes a caller that sends to `url` in its place. */
export function writeCaller(folder: string, url: string): string {
  const file = join(folder, 'caller.mjs');
  const target = `${JSON.stringify(url)} + new URL(request.url).pathname`;
  writeFileSync(file, `export default (request, send) => send({ ...request, url: ${target} });\n`);
  return file;
}
