import { createServer as createPlainServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { createServer, type ServerOptions } from 'node:https';
import { connect, createServer as createTcpServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { setDefaultCACertificates, type TLSSocket } from 'node:tls';
import { describe, expect, test } from 'vitest';
import { certify } from '../fixtures/certificates.ts';
import { eventually } from '../support/wait.ts';
import { attempt, type Cleanup, newSender, serve } from './rig.ts';

const NAME = 'hooks.example';
const names = [NAME];
const issuer = certify();
const trusted = certify({ names, issuer });
setDefaultCACertificates([issuer.cert]);

const urlOf = ({ port }: { port: number }): string => `https://${NAME}:${port}`;

function serveTls(context: Cleanup, options: ServerOptions) {
  const server = createServer(options, ({ socket }, response) =>
    response.end((socket as TLSSocket).servername || ''),
  );
  return serve(context, server, 'https');
}

describe.concurrent('over TLS', () => {
  test('a receiver is told its name, and its connection is kept', async (context) => {
    const served = await serveTls(context, trusted);
    const send = newSender();

    const outcomes = [await attempt(send, urlOf(served)), await attempt(send, urlOf(served))];

    expect(outcomes.map(({ body }) => body)).toEqual([NAME, NAME]);
    expect(served.sockets).toHaveLength(1);
  });

  test('an address in the URL must be in the certificate', async (context) => {
    const listed = await serveTls(context, certify({ names: ['127.0.0.1'], issuer }));
    const unlisted = await serveTls(context, certify({ names: ['localhost'], issuer }));

    expect((await attempt(newSender(), listed.url)).status).toBe(200);
    expect((await attempt(newSender(), unlisted.url)).error).toContain('is for another name');
  });

  const stranger = certify();
  const fromStranger = certify({ names, issuer: stranger });
  test.for<[string, ServerOptions]>([
    ['is self-signed. To trust it', certify({ names })],
    ['is not trusted, or was sent without its intermediate', fromStranger],
    ['is not trusted. To trust a private CA', { ...fromStranger, cert: fromStranger.cert + stranger.cert }],
    ['has expired', certify({ names, issuer, years: [2020, 2021] })],
    ['is not valid yet', certify({ names, issuer, years: [2098, 2099] })],
    ['is for another name', certify({ names: ['other.example'], issuer })],
    ['asks for a client certificate', { ...trusted, requestCert: true }],
    ['offers no version of TLS', { ...trusted, minVersion: 'TLSv1', maxVersion: 'TLSv1.1' }],
    ['The TLS handshake with', {}],
  ])('a failure is put in words: %s', async ([words, options], context) => {
    const served = await serveTls(context, options);

    const { error } = await attempt(newSender(), urlOf(served));

    expect(error).toContain(words);
    expect(error).toContain(`${NAME}:${served.port}`);
  });

  test('a plain port is named as one', async (context) => {
    const served = await serve(context, createPlainServer());

    expect((await attempt(newSender(), urlOf(served))).error).toContain('does not speak TLS on that port');
  });

  test('a receiver that speaks only HTTP/2 is reached, if its certificate is good', async (context) => {
    const serveHttp2 = (identity: ServerOptions) =>
      serve(
        context,
        createSecureServer({ key: identity.key, cert: identity.cert }, (request, response) => {
          void text(request).then((body) =>
            response.end(`${request.method} ${request.url} ${request.headers.a as string} ${body}`),
          );
        }),
      );
    const [good, bad] = [
      await serveHttp2(trusted),
      await serveHttp2(certify({ names: ['other.example'], issuer })),
    ];

    const outcome = await attempt(newSender(), `${urlOf(good)}/in?q=1`, { headers: { a: 'b' } });

    expect(outcome).toMatchObject({ status: 200, body: 'POST /in?q=1 b {}' });
    expect((await attempt(newSender(), urlOf(bad))).error).toContain('is for another name');
  });

  test('a connection that dies silently under steady traffic fails one attempt', async (context) => {
    // It offers HTTP/2, on which every request would share the dead connection.
    const receiver = await serve(
      context,
      createSecureServer({ ...trusted, allowHTTP1: true }, (_request, response) => response.end()),
    );
    const proxy = await serve(
      context,
      createTcpServer((near) => {
        const far = connect(receiver.port, '127.0.0.1').on('error', () => undefined);
        near.pipe(far).pipe(near);
      }),
    );
    const send = newSender();
    expect((await attempt(send, urlOf(proxy))).status).toBe(200);
    const dead = proxy.sockets[0]!;
    let swallowed = 0;
    dead
      .unpipe()
      .on('data', () => swallowed++)
      .resume();

    const lost = attempt(send, urlOf(proxy), { timeoutMs: 1000 });
    const statuses = [];
    for (let count = 0; count < 10; count++) statuses.push((await attempt(send, urlOf(proxy))).status);
    expect(await lost).toEqual({ error: 'No answer within 1s' });
    for (let count = 0; count < 10; count++) statuses.push((await attempt(send, urlOf(proxy))).status);

    expect(statuses).toEqual(Array(20).fill(200));
    await eventually(() =>
      expect([swallowed > 0, dead.readableEnded || dead.destroyed]).toEqual([true, true]),
    );
  });
});
