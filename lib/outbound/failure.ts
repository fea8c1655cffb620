/** Says in a sentence why a request got no answer. */

/** What a request was still waiting for when its time ran out. The message follows "No answer within 15s:". */
export class Stalled extends Error {}

const TRUST = 'To trust a private CA, name its certificate in NODE_EXTRA_CA_CERTS';

/** The first that matches the error's code applies. `{host}` has the port, and `{name}` does not. */
const CAUSES: readonly (readonly [code: RegExp, sentence: string])[] = [
  [/^(ENOTFOUND|ENODATA|EBADNAME|EAI_NONAME|EAI_NODATA)$/, 'There is no host named {name}'],
  [/^(ETIMEOUT|ESERVFAIL|EAI_AGAIN|EAI_FAIL)$/, 'DNS gave no answer for {name}'],
  [/^ECONNREFUSED$/, '{host} refused the connection: nothing is listening on that port'],
  [/^(EHOSTUNREACH|EHOSTDOWN|ENETUNREACH|EADDRNOTAVAIL|EAFNOSUPPORT)$/, 'There is no route to {host}'],
  [/^ETIMEDOUT$/, 'The connection to {host} timed out'],
  [/^(ECONNRESET|EPIPE)$/, '{host} closed the connection without answering'],
  [
    /^ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG|RECORD_LAYER_FAILURE)$/,
    '{host} does not speak TLS on that port: the URL may need http://',
  ],
  [
    /^DEPTH_ZERO_SELF_SIGNED_CERT$/,
    `The certificate of {host} is self-signed. To trust it, name it in NODE_EXTRA_CA_CERTS`,
  ],
  [/^SELF_SIGNED_CERT_IN_CHAIN$/, `The certificate of {host} comes from a CA that is not trusted. ${TRUST}`],
  [
    /^UNABLE_TO_(VERIFY_LEAF_SIGNATURE|GET_ISSUER_CERT)/,
    `The certificate of {host} comes from a CA that is not trusted, or was sent without its intermediate certificates. ${TRUST}`,
  ],
  [/^CERT_HAS_EXPIRED$/, 'The certificate of {host} has expired'],
  [/^CERT_NOT_YET_VALID$/, 'The certificate of {host} is not valid yet'],
  [/^ERR_TLS_CERT_ALTNAME_INVALID$/, 'The certificate of {host} is for another name'],
  [/CERT_|^INVALID_(CA|PURPOSE)$/, 'The certificate of {host} is not valid'],
  [
    /ALERT_(CERTIFICATE_REQUIRED|BAD_CERTIFICATE)$/,
    '{host} asks for a client certificate, which only a custom caller can send',
  ],
  [/ALERT_PROTOCOL_VERSION$|^ERR_SSL_UNSUPPORTED_PROTOCOL$/, '{host} offers no version of TLS from 1.2 on'],
  [/^ERR_SSL_|^EPROTO$/, 'The TLS handshake with {host} failed'],
  [/^HPE_/, '{host} answered with something that is not HTTP'],
  [/^ERR_HTTP2_/, '{host} broke off the HTTP/2 exchange'],
];

/** An OpenSSL failure that comes while writing has the code EPROTO, and its reason only in the message. */
function codeOf({ code, message }: NodeJS.ErrnoException): string {
  const reason = code === 'EPROTO' ? /:SSL routines:[^:]*:([^:]+)/.exec(message)?.[1] : undefined;
  return reason ? `ERR_SSL_${reason.toUpperCase().replaceAll(' ', '_')}` : String(code);
}

/** This comes in the TLS handshake, so the receiver has seen nothing of the request. */
export function refusesHttp1(error: unknown): boolean {
  return error instanceof Error && codeOf(error).endsWith('ALERT_NO_APPLICATION_PROTOCOL');
}

/** The error keeps its `code`, for a custom caller and for searching. One whose cause is unknown is unchanged. */
export function explained(error: unknown, { host, hostname }: URL): unknown {
  if (!(error instanceof Error)) return error;
  const code = codeOf(error);
  const sentence = CAUSES.find(([pattern]) => pattern.test(code))?.[1];
  if (sentence === undefined) return error;
  const message = sentence.replace('{host}', () => host).replace('{name}', () => hostname);
  return Object.assign(new Error(`${message} (${code})`), { code });
}
