/** Bodies: inline when small, and otherwise in the bucket under a digest of their content. */
import { LRUCache } from 'lru-cache';
import { sha256 } from '../model/stored/ids.ts';
import { pack, unpack } from '../model/stored/packing.ts';
import type { Body } from '../model/stored/rows/row.ts';
import { DAY, MINUTE } from '../model/time/duration.ts';
import type { StoredObject } from './bucket.ts';
import { perRuntime, type Runtime } from './runtime.ts';

/** An inline body is written four times (event, create, claim, finish), so S3 is cheaper from about here. */
const INLINE_BYTES = 2048;

/** An object younger than this needs no renewing. */
const FRESH_MS = DAY;

/** An object younger than this is taken to be in the bucket still. Short, since an operator can remove one. */
const TRUSTED_MS = 5 * MINUTE;

/** Objects never change, so this is never stale. It lets a fan-out read and write a shared body once. */
const recentObjects = perRuntime(
  () =>
    new LRUCache<string, StoredObject>({ maxSize: 16_000_000, sizeCalculation: ({ bytes }) => bytes.length }),
);

const downloads = perRuntime(() => new Map<string, Promise<StoredObject>>());

async function write(runtime: Runtime, key: string, bytes: Uint8Array): Promise<void> {
  const object = { bytes, writtenAt: runtime.clock.now() };
  await (await runtime.clients.bucket()).put(runtime.config.get('BODY_BUCKET'), key, object);
  recentObjects(runtime).set(key, object);
}

async function read(runtime: Runtime, key: string): Promise<StoredObject> {
  const download = async (): Promise<StoredObject> => {
    const object = await (await runtime.clients.bucket()).get(runtime.config.get('BODY_BUCKET'), key);
    recentObjects(runtime).set(key, object);
    return object;
  };
  const running = downloads(runtime);
  const known = recentObjects(runtime).get(key) ?? running.get(key);
  if (known) return known;
  const started = download().finally(() => running.delete(key));
  running.set(key, started);
  return started;
}

function isYoungerThan(ms: number, runtime: Runtime, object: StoredObject | undefined): boolean {
  return object !== undefined && runtime.clock.now() - object.writtenAt < ms;
}

export async function storeBody(runtime: Runtime, namespace: string, content: Uint8Array): Promise<Body> {
  const key = `${namespace}/${content.length > INLINE_BYTES ? sha256(content) : ''}`;
  if (isYoungerThan(TRUSTED_MS, runtime, recentObjects(runtime).get(key))) return key;
  const packed = pack(content);
  if (packed.length <= INLINE_BYTES + 1) return packed;
  await write(runtime, key, packed);
  return key;
}

export async function loadBody(runtime: Runtime, body: Body): Promise<Buffer> {
  return unpack(typeof body === 'string' ? (await read(runtime, body)).bytes : body);
}

/** Restarts an object's age, so that the bucket's lifecycle rule does not take it from unfinished work. */
export async function renewObject(runtime: Runtime, key: string): Promise<void> {
  if (runtime.config.retentionMs === undefined) return;
  const object = await read(runtime, key);
  if (!isYoungerThan(FRESH_MS, runtime, object)) await write(runtime, key, object.bytes);
}
