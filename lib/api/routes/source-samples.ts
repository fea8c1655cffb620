/** Trying a source without its provider. A key that may do this could as well replace the source's secret. */
import { acceptEvent } from '../../engine/events/accept.ts';
import { faultAt, invalidField, invalidFields } from '../../model/contract/errors.ts';
import { sampleSchema } from '../../model/contract/event-schema.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import type { SourceSettings } from '../../model/contract/source-schema.ts';
import { type Encoded, encodeBody } from '../../model/request/encode.ts';
import { lowerCased } from '../../model/request/target.ts';
import { warningAt, warningsField } from '../../model/warnings/warning.ts';
import { EVENT_SIZE, eventTooLarge } from '../event-input.ts';
import { findSource } from '../find.ts';
import { idempotencyKeyOf, idempotencyOf } from '../input.ts';
import { N, route } from '../route.ts';
import { eventOfSource, urlOfSource } from './inbound.ts';

export const sampleRoute = route({
  name: 'sendSample',
  method: 'POST',
  path: `${N}/sources/{id}/events`,
  summary: "Send a body as the source's provider would, with this key in place of a signature",
  access: 'manage',
  statuses: [202],
  idempotent: true,
  ...EVENT_SIZE,
  body: sampleSchema,
  reply: 'Accepted',
  async handle(context, request) {
    const { body } = request;
    const [row, { receiveSample }] = await Promise.all([
      findSource(context, request),
      import('../../inbound/index.ts'),
    ]);
    const settings = JSON.parse(row.settings) as SourceSettings;
    const headers = lowerCased(body.requestHeaders ?? {});
    const usualType =
      settings.provider === 'twilio' && !body.requestBodyAs ? 'application/x-www-form-urlencoded' : undefined;
    const sending = {
      method: 'POST',
      contentType: headers['content-type'] ?? usualType,
      bodyAs: body.requestBodyAs ?? undefined,
    } as const;
    let encoded: Encoded = {};
    const faults = faultAt(
      'requestBody',
      () => (encoded = encodeBody(sending, body.requestBody ?? undefined)),
    );
    if (faults.length)
      throw invalidFields(
        faults.map(({ path, message }) => ({ path, message: `cannot be sent: ${message}` })),
      );
    const { bytes = Buffer.alloc(0), contentType } = encoded;
    if (bytes.length > LIMITS.eventBytes) throw eventTooLarge();
    if (contentType) headers['content-type'] = contentType;
    const sample = { method: 'POST', url: urlOfSource(context, row), headers, body: bytes };
    const reception = receiveSample(settings, sample, body.type ?? undefined);
    if (reception.kind !== 'event') throw invalidField('requestBody', 'is a handshake, which makes no event');
    // Not by the provider's id: the same file can be sent again, and cannot make the real event a duplicate.
    const idempotency = idempotencyOf(`sample ${row.id}`, idempotencyKeyOf(request.headers), body);
    const accepted = await acceptEvent(context, eventOfSource(row, reception), idempotency);
    const lacksType = reception.type === undefined && reception.typeHeader !== undefined;
    const advice = `is missing, so the event is named just ${row.id}: give it, or the header ${reception.typeHeader}`;
    return { ...accepted, ...warningsField(warningAt('type', lacksType ? advice : undefined)) };
  },
});
