import { verify } from 'node:crypto';
import { sendgridKey } from '../../model/contract/source-keys.ts';
import { digestOf, idAt } from '../naming.ts';
import { type Provider, Rejection } from '../provider.ts';
import { requireFresh, requireHeader, secretsOf } from '../verify.ts';

export const sendgrid: Provider = {
  verify(arrival) {
    const signature = Buffer.from(requireHeader(arrival, 'x-twilio-email-event-webhook-signature'), 'base64');
    const timestamp = requireHeader(arrival, 'x-twilio-email-event-webhook-timestamp');
    const signed = Buffer.concat([Buffer.from(timestamp), arrival.body]);
    if (!secretsOf(arrival).some((secret) => verify('sha256', signed, sendgridKey(secret), signature))) {
      throw new Rejection("The signature does not match the source's verification key");
    }
    // SendGrid sets no limit on the age of a timestamp, and retries for a day.
    if (arrival.settings.tolerance) requireFresh(arrival, timestamp);
  },
  read(arrival) {
    // A batch has no id or type of its own.
    return { id: idAt(arrival.data(), 'sg_event_id', digestOf) };
  },
};
