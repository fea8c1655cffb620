/** An attempt's request: the delivery's fixed method, type and bytes, at the task's present URL and headers. */
import { loadBody } from '../../aws/bodies.ts';
import type { HeaderMap } from '../../model/data/mask.ts';
import type { DestinationSettings } from '../../model/deployment/declared.ts';
import { resolveTarget, type Target } from '../../model/request/target.ts';
import { keys } from '../../model/stored/keys.ts';
import type { DestinationRow } from '../../model/stored/rows/declared.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { signatureHeaders } from '../../outbound/sign.ts';
import type { Context } from '../invocation/context.ts';
import { renewBodies } from '../retention.ts';
import { signingSecrets } from '../secrets.ts';
import type { Ready } from './ready.ts';

export interface Contents {
  readonly url: string | undefined;
  readonly headers: HeaderMap;
  readonly body: Buffer | undefined;
  readonly query: string | undefined;
}

export async function loadContents(context: Context, task: Target, row: DeliveryRow): Promise<Contents> {
  const [bytes, overrides] = await Promise.all(
    [row.body, row.overrides].map(async (stored) =>
      stored === undefined ? undefined : loadBody(context, stored),
    ),
  );
  const { url, headers } = resolveTarget(task, overrides ? (JSON.parse(overrides.toString()) as Target) : {});
  delete headers['content-type'];
  if (row.contentType !== undefined) headers['content-type'] = row.contentType;
  return row.inQuery
    ? { url, headers, body: undefined, query: bytes?.toString() }
    : { url, headers, body: bytes, query: undefined };
}

export interface Prepared extends Contents {
  /** Undefined if the task has none, or the stack no longer does. */
  readonly destination: DestinationSettings | undefined;
  /** The headers with ours added, signed at this moment. `body` is for one that has had to be converted. */
  readonly signedHeaders: (body?: Buffer) => HeaderMap;
}

/** Throws a BadValue if the body is gone. */
export async function prepare(context: Context, { row, lane, secret }: Ready): Promise<Prepared> {
  const { destination: id } = lane.settings;
  const [contents, secrets, destination] = await Promise.all([
    loadContents(context, lane.settings, row),
    signingSecrets(context, lane, secret),
    id === undefined ? undefined : context.store.get<DestinationRow>(keys.destination(row.namespace, id)),
  ]);
  await renewBodies(context, row);
  const { eventId, eventName, eventCount, forkId } = row;
  const signedHeaders = (body = contents.body): HeaderMap => ({
    'user-agent': 'Hookwheel',
    ...contents.headers,
    ...signatureHeaders(secrets, row.sk, context.clock.now(), body),
    'hookwheel-attempt': String((row.last?.number ?? 0) + 1),
    'hookwheel-task-id': row.taskId,
    ...(eventId !== undefined && { 'hookwheel-event-id': eventId }),
    ...(eventName !== undefined && { 'hookwheel-event-pattern': encodeURIComponent(eventName) }),
    ...(eventCount !== undefined && { 'hookwheel-event-count': String(eventCount) }),
    ...(forkId !== undefined && { 'hookwheel-fork-id': encodeURIComponent(forkId) }),
  });
  return { ...contents, destination: destination?.settings, signedHeaders };
}
