/** What a provider's module is given, and what it answers. */
import type { SourceSettings } from '../model/contract/source-schema.ts';
import type { Json } from '../model/data/json.ts';
import type { HeaderMap } from '../model/data/mask.ts';

export interface InboundRequest {
  readonly method: string;
  /** The public URL as it was sent, with its raw query. */
  readonly url: string;
  /** Names are in lower case. */
  readonly headers: Readonly<HeaderMap>;
  readonly body: Buffer;
}

export interface Arrival extends InboundRequest {
  readonly settings: SourceSettings;
  readonly now: number;
  readonly fetch: typeof fetch;
  /** The parsed body. Ask for it only after verifying, so that strangers cannot make us parse. */
  readonly data: () => Json | undefined;
}

export interface Handshake {
  readonly kind: 'handshake';
  readonly contentType: string;
  readonly body: string;
}

export interface Verified {
  readonly type?: string | undefined;
  readonly id?: string | undefined;
  /** The names of the headers to forward. */
  readonly forward?: readonly string[];
  /** Where the event's body is not the request's. */
  readonly content?: { readonly contentType: string; readonly body: Buffer };
}

export interface Provider {
  /** Throws a `Rejection` unless the request is the provider's own. It may answer a handshake that makes no event. */
  readonly verify: (arrival: Arrival) => Handshake | void | Promise<Handshake | void>;
  /** What a request that has been verified, or a sample, comes to. */
  readonly read: (arrival: Arrival) => Verified | Handshake;
  /** Where a provider that names the type in a header has it. */
  readonly typeHeader?: string;
}

/** Its message is shown to the source's owner, so holds no secret and nothing of the sender's choosing. */
export class Rejection extends Error {}

export function handshake(body = ''): Handshake {
  return { kind: 'handshake', contentType: 'text/plain; charset=utf-8', body };
}
