import { openEvent } from '../../engine/events/open.ts';
import { eventOf } from '../../engine/events/replay.ts';
import type { Context } from '../../engine/invocation/context.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { maskHeaders, maskUrl } from '../../model/data/mask.ts';
import { timeOfId } from '../../model/stored/ids.ts';
import type { EventRow } from '../../model/stored/rows/event.ts';
import { isoTime } from '../../model/time/time.ts';
import { JSON_TYPE } from '../../outbound/encode.ts';
import { bodyView } from './body.ts';

export function eventSummary(row: EventRow): Reply<'Event'> {
  return {
    id: row.sk,
    namespace: row.namespace,
    eventPattern: row.name ?? null,
    source: row.source ?? null,
    taskId: row.taskId ?? null,
    forkId: row.forkId ?? null,
    contentType: row.source === undefined ? JSON_TYPE : (row.contentType ?? null),
    size: row.size,
    createdAt: isoTime(timeOfId(row.sk)),
  };
}

export async function eventView(context: Context, row: EventRow): Promise<Reply<'Event'>> {
  const summary = eventSummary(row);
  const { options, bytes } = await openEvent(context, eventOf(row));
  const { requestUrl, requestHeaders } = options;
  return {
    ...summary,
    ...options,
    requestUrl: requestUrl && maskUrl(requestUrl),
    requestHeaders: requestHeaders && maskHeaders(requestHeaders),
    ...bodyView(await bytes(), summary.contentType ?? undefined),
  };
}
