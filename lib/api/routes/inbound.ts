/** A source's public URL. The ingest function serves it. */
import { LRUCache } from 'lru-cache';
import { perRuntime } from '../../aws/runtime.ts';
import { acceptEvent, type NewEvent, sourceIdempotency } from '../../engine/events/accept.ts';
import { type Context, followUp } from '../../engine/invocation/context.ts';
import type { ReceivedEvent } from '../../inbound/index.ts';
import { BadValue, Problem } from '../../model/contract/errors.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import { toEventName } from '../../model/contract/pattern.ts';
import type { ProviderName, SecretReferences, SourceSettings } from '../../model/contract/source-schema.ts';
import { sourceUrl } from '../../model/deployment/functions.ts';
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

export function urlOfSource({ config }: Context, { namespace, id }: SourceRow): string {
  return sourceUrl(config.get('API_URL'), namespace, id);
}

export function eventOfSource({ namespace, id: source }: SourceRow, received: ReceivedEvent): NewEvent {
  const { type, contentType, body, headers: requestHeaders } = received;
  const options = Object.keys(requestHeaders).length ? { requestHeaders } : {};
  return {
    namespace,
    source,
    name: toEventName(type ? `${source}.${type}` : source),
    contentType,
    body,
    options,
  };
}

/** A secret that cannot be read is our side's fault, and a 503 has the provider send again. */
async function settingsOf(context: Context, row: SourceRow): Promise<SourceSettings> {
  const settings = JSON.parse(row.settings) as SourceSettings;
  if (row.secrets === undefined) return settings;
  const { settingsWithSecrets } = await import('../secret-references.ts');
  try {
    return await settingsWithSecrets(context, settings, JSON.parse(row.secrets) as SecretReferences);
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    await recordRejection(context, row, error.message);
    throw new Problem(503, "The source's secret cannot be read just now. Its owner can see why.");
  }
}

function inboundRoute(method: 'POST' | 'PUT' | 'PATCH' | 'GET', name: string): Route {
  return route({
    name,
    method,
    path: '/v1/in/{namespace}/{id}',
    summary: "Take a provider's webhook, verify it and make it an event",
    access: 'public',
    foreign: true,
    problems: {
      401: 'The request failed verification, which the source shows as `lastRejection`.',
      503: "The source's secret cannot be read from Secrets Manager, which `lastRejection` explains.",
    },
    maxBytes: LIMITS.eventBytes,
    reply: 'Accepted',
    async handle(context, request) {
      const { path, rawQuery, headers, bytes } = request;
      const [row, { receive }] = await Promise.all([
        findSource(context, request),
        import('../../inbound/index.ts'),
      ]);
      const url = context.config.get('API_URL') + path + (rawQuery && `?${rawQuery}`);
      const settings = await settingsOf(context, row);
      const reception = await receive(settings, { method, url, headers, body: bytes }, context.clock.now());
      if (reception.kind === 'handshake')
        return new Response(200, reception.body, { 'content-type': reception.contentType });
      if (reception.kind === 'rejected') {
        await recordRejection(context, row, reception.reason);
        throw new Problem(401, reception.reason);
      }
      const accepted = await acceptEvent(
        context,
        eventOfSource(row, reception),
        sourceIdempotency(row.id, reception.id),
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
