/** An event with its options read. Its body is loaded and parsed only if something asks for it, and once. */
import { loadBody } from '../../aws/bodies.ts';
import { dataOf } from '../../model/data/body-data.ts';
import { type Json, parseJson } from '../../model/data/json.ts';
import type { EventOptions, StoredEvent } from '../../model/stored/rows/event.ts';
import type { Context } from '../invocation/context.ts';

export interface OpenEvent {
  readonly stored: StoredEvent;
  readonly options: EventOptions;
  readonly bytes: () => Promise<Buffer | undefined>;
  /** Undefined for a source's body that is neither JSON nor a form. */
  readonly body: () => Promise<Json | undefined>;
}

export async function loadOptions(
  context: Context,
  { options }: Pick<StoredEvent, 'options'>,
): Promise<EventOptions> {
  return options === undefined
    ? {}
    : (parseJson((await loadBody(context, options)).toString()) as EventOptions);
}

export async function openEvent(context: Context, stored: StoredEvent): Promise<OpenEvent> {
  const bytes = async (): Promise<Buffer | undefined> =>
    stored.body === undefined ? undefined : loadBody(context, stored.body);
  const parse = async (): Promise<Json | undefined> => {
    const content = await bytes();
    if (!content) return undefined;
    return stored.source === undefined ? parseJson(content.toString()) : dataOf(content, stored.contentType);
  };
  let parsed: Promise<Json | undefined> | undefined;
  return { stored, options: await loadOptions(context, stored), bytes, body: () => (parsed ??= parse()) };
}

/** What conditions and `forkIdPath` look at. */
export async function conditionDataOf(event: OpenEvent): Promise<Json | undefined> {
  return event.options.conditionData ?? event.body();
}
