/** A batch's body, and the event that stands for the batch in its execution. */
import type { Json } from '../../model/data/json.ts';
import { timeOfId } from '../../model/stored/ids.ts';
import { FORMAT } from '../../model/stored/layout.ts';
import type { StoredEvent } from '../../model/stored/rows/event.ts';
import { isoTime } from '../../model/time/time.ts';
import { storeBody } from '../../aws/bodies.ts';
import { type OpenEvent, openEvent } from '../events/open.ts';
import type { Context } from '../invocation/context.ts';
import type { Lane } from '../lanes/lane.ts';

const [START, END] = ['{"events":[', ']}'];

/** What a batch's body has besides its items and a comma after each. */
export const ENVELOPE_BYTES = START.length + END.length - 1;

async function contentOf(event: OpenEvent): Promise<{ body: Json } | { bodyBase64: string }> {
  const body = await event.body();
  if (body !== undefined) return { body };
  const bytes = await event.bytes();
  return bytes?.length ? { bodyBase64: bytes.toString('base64') } : { body: null };
}

/** An event as one of a batch's `events`. */
export async function itemOf(event: OpenEvent): Promise<Buffer> {
  const { id, name: eventPattern = null } = event.stored;
  const item = { id, eventPattern, createdAt: isoTime(timeOfId(id)), ...(await contentOf(event)) };
  return Buffer.from(JSON.stringify(item));
}

export function bodyOf(items: readonly Buffer[]): Buffer {
  return Buffer.from(START + items.join(',') + END);
}

/** It has no options, since those of its events are ignored. */
export async function storeBatch(
  context: Context,
  last: Pick<StoredEvent, 'namespace' | 'id'>,
  items: readonly Buffer[],
): Promise<StoredEvent> {
  const { namespace, id } = last;
  const bytes = bodyOf(items);
  const body = await storeBody(context, namespace, bytes);
  return { id, namespace, size: bytes.length, body, count: items.length, v: FORMAT.second };
}

/** A single event that is retried by hand goes as a batch of one, if batches are what its receiver expects. */
export async function asSent(
  context: Context,
  { settings }: Lane,
  event: OpenEvent | undefined,
): Promise<OpenEvent | undefined> {
  if (!settings.batch || !event || event.stored.count !== undefined) return event;
  return openEvent(context, await storeBatch(context, event.stored, [await itemOf(event)]));
}
