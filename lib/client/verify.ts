import { Webhook, WebhookVerificationError } from 'standardwebhooks';
import { UsageError, VerificationError } from './errors.ts';
import { type Json, parseJson } from './json.ts';

export interface ReceivedWebhook {
  /** The namespace's or the task's `whsec_…`. With several, any may match. */
  secret: string | readonly string[];
  /** Those of a fetch `Request`, of Node's `IncomingMessage`, or of a pulled delivery. */
  headers: Iterable<[string, string]> | Readonly<Record<string, string | readonly string[] | undefined>>;
  /** As it arrived: parsing and writing it again changes the bytes that were signed. */
  body: string | Uint8Array | ArrayBuffer;
}

/** The signature covers the id, the time and the body. The other fields are as their headers state them. */
export interface VerifiedWebhook {
  /** The delivery's id, which is the same on every repeat. */
  id: string;
  /** Parses the body, keeping the digits of its numbers. */
  json(): Json;
  attempt: number;
  taskId: string | null;
  eventId: string | null;
  eventPattern: string | null;
  /** How many events it carries. Only a batch has this, and its body is a `BatchBody`. */
  eventCount?: number | undefined;
  forkId: string | null;
  /** For `acknowledgeByUrl`, where the task has an `ackTimeout`. */
  ackUrl: string | null;
  nackUrl: string | null;
}

/** Throws a VerificationError unless the request was signed with the secret within the last five minutes. */
export function verifyWebhook({ secret, headers, body }: ReceivedWebhook): VerifiedWebhook {
  const pairs = Symbol.iterator in headers ? [...headers] : Object.entries(headers);
  const named: Record<string, string> = Object.fromEntries(
    pairs.map(([name, value]) => [name.toLowerCase(), [value ?? ''].flat().join(' ')]),
  );
  const raw = body instanceof ArrayBuffer ? new Uint8Array(body) : body;
  if (typeof raw !== 'string' && !ArrayBuffer.isView(raw))
    throw new UsageError('The body must be the text or bytes that arrived, not a parsed value.');
  const verifiers = [secret].flat().map(verifierOf);
  if (!verifiers.length) throw new UsageError('The list of secrets is empty.');
  const faults = verifiers.map((verifier) => faultOf(verifier, raw, named));
  if (!faults.includes(undefined)) throw new VerificationError(`This webhook does not verify: ${faults[0]}.`);
  const stated = (name: string): string | null => named[`hookwheel-${name}`] ?? null;
  const eventCount = stated('event-count');
  return {
    id: named['webhook-id'] ?? '',
    json: () => parseJson(typeof raw === 'string' ? raw : new TextDecoder().decode(raw)),
    attempt: Number(stated('attempt') ?? 1),
    taskId: stated('task-id'),
    eventId: stated('event-id'),
    eventPattern: decoded(stated('event-pattern')),
    ...(eventCount !== null && { eventCount: Number(eventCount) }),
    forkId: decoded(stated('fork-id')),
    ackUrl: stated('ack-url'),
    nackUrl: stated('nack-url'),
  };
}

function verifierOf(secret: string): Webhook {
  try {
    return new Webhook(secret);
  } catch (cause) {
    throw new UsageError('The secret must be whsec_ and then base64, as getSecret gives it.', { cause });
  }
}

function faultOf(
  verifier: Webhook,
  body: string | Uint8Array,
  headers: Record<string, string>,
): string | undefined {
  try {
    verifier.verify(body, headers, { jsonParse: false });
    return undefined;
  } catch (error) {
    if (error instanceof WebhookVerificationError) return error.message.toLowerCase();
    throw error;
  }
}

function decoded(value: string | null): string | null {
  try {
    return value && decodeURIComponent(value);
  } catch (cause) {
    throw new VerificationError('This webhook has a header that is not percent-encoded.', { cause });
  }
}
