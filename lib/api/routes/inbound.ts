/** A source's public URL. The ingest function serves it. */
import { LRUCache } from 'lru-cache';
import { perRuntime } from '../../aws/runtime.ts';
import { acceptEvent, sourceIdempotency } from '../../engine/events/accept.ts';
import { type Context, followUp } from '../../engine/invocation/context.ts';
import { Problem } from '../../model/contract/errors.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import { toEventName } from '../../model/contract/pattern.ts';
import type { ProviderName, SourceSettings } from '../../model/contract/source-schema.ts';
import { keys } from '../../model/stored/keys.ts';
import type { RejectionRow, SourceRow } from '../../model/stored/rows/access.ts';
import { SECOND } from '../../model/time/duration.ts';
import { findSource } from '../find.ts';
import { Response } from '../response.ts';
import { type Route, route } from '../route.ts';

/** These providers act on the reply: Slack shows it to the user, and Twilio runs it as TwiML. */
const SILENT_ANSWERS: Partial<Record<ProviderName, Response>> = {
  slack: new Response(200),
  twilio: new Response(200, '<Response/>', { 'content-type': 'text/xml' }),
};

const lastRecorded = perRuntime(() => new LRUCache<string, number>({ max: 1000 }));

/** Anyone can send a bad request, so a flood of them makes one write a second for each reason. */
async function recordRejection(
  context: Context,
  { namespace, id, updatedAt }: SourceRow,
  reason: string,
): Promise<void> {
  const at = context.clock.now();
  const name = [namespace, id, updatedAt, reason].join('#');
  if (at - (lastRecorded(context).get(name) ?? 0) < SECOND) return;
  lastRecorded(context).set(name, at);
  await followUp(context, context.store.put<RejectionRow>({ ...keys.rejection(namespace, id), at, reason }));
}

function inboundRoute(method: 'POST' | 'PUT' | 'PATCH' | 'GET', name: string): Route {
  return route({
    name,
    method,
    path: '/v1/in/{namespace}/{id}',
    summary: "Take a provider's webhook, verify it and make it an event",
    access: 'public',
    foreign: true,
    problems: { 401: 'The request failed verification, which the source shows as `lastRejection`.' },
    maxBytes: LIMITS.eventBytes,
    reply: 'Accepted',
    async handle(context, request) {
      const { namespace, id: source, path, rawQuery, headers, bytes } = request;
      const [row, { receive }] = await Promise.all([
        findSource(context, request),
        import('../../inbound/index.ts'),
      ]);
      const url = context.config.get('API_URL') + path + (rawQuery && `?${rawQuery}`);
      const settings = JSON.parse(row.settings) as SourceSettings;
      const reception = await receive(settings, { method, url, headers, body: bytes }, context.clock.now());
      if (reception.kind === 'handshake')
        return new Response(200, reception.body, { 'content-type': reception.contentType });
      if (reception.kind === 'rejected') {
        await recordRejection(context, row, reception.reason);
        throw new Problem(401, reception.reason);
      }
      const { type, id, contentType, body, headers: requestHeaders } = reception;
      const eventName = toEventName(type ? `${source}.${type}` : source);
      const options = Object.keys(requestHeaders).length ? { requestHeaders } : {};
      const accepted = await acceptEvent(
        context,
        { namespace, source, name: eventName, contentType, body, options },
        sourceIdempotency(source, id),
      );
      return SILENT_ANSWERS[settings.provider] ?? accepted;
    },
  });
}

export const inboundRoutes = [
  inboundRoute('POST', 'receiveWebhook'),
  inboundRoute('PUT', 'receiveWebhookByPut'),
  inboundRoute('PATCH', 'receiveWebhookByPatch'),
  // Twilio can be set to call with GET.
  inboundRoute('GET', 'receiveWebhookByGet'),
];
