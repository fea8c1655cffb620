import type { LookupAddress } from 'node:dns';
import { Resolver } from 'node:dns/promises';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { firstToConnect } from '../../lib/outbound/dial.ts';
import { createLookup } from '../../lib/outbound/lookup.ts';
import { createSender } from '../../lib/outbound/send.ts';
import { eventually, never, scratchFolder } from '../support/index.ts';
import { serveDns, type Zone } from './dns-server.ts';
import { attempt, type Cleanup, newSender, rawServer, resolvingTo, serve } from './rig.ts';

const failure = (code: string): Error => Object.assign(new Error(code), { code });
const HERE = '127.0.0.1';

/** A look-up with a DNS server, a hosts file and a system resolver of its own, and a receiver to find. */
async function network(context: Cleanup, zone: Zone, { hosts = '', timeout = 5000 } = {}) {
  const { server, asked } = await serveDns(context, zone);
  const hostsFile = join(scratchFolder(), 'hosts');
  writeFileSync(hostsFile, hosts);
  const askedOfSystem: string[] = [];
  const lookup = createLookup({
    hostsFile,
    newResolver() {
      const resolver = new Resolver({ timeout, tries: timeout < 1000 ? 1 : 20 });
      resolver.setServers([server]);
      context.onTestFinished(() => resolver.cancel());
      return resolver;
    },
    async system(name) {
      askedOfSystem.push(name);
      if (name.startsWith('stuck')) return never();
      if (name.startsWith('searched')) return [{ address: HERE, family: 4 }];
      throw failure('ENOTFOUND');
    },
  });
  const { port } = await serve(
    context,
    createServer((_request, response) => response.end()),
  );
  const send = newSender(lookup);
  const addressesOf = async (name: string) =>
    ((await promisify(lookup)(name, { all: true })) as LookupAddress[]).map(({ address }) => address);
  const call = (name: string, timeoutMs?: number) =>
    attempt(send, `http://${name}:${port}`, { ...(timeoutMs && { timeoutMs }) });
  return { lookup, port, asked, askedOfSystem, addressesOf, call };
}

describe.concurrent('a name', () => {
  test('is found in DNS, in either family, though the other may never answer', async (context) => {
    const { addressesOf, askedOfSystem } = await network(context, {
      'four.test': [HERE],
      'six.test': ['::1'],
      'half.test': { onlyIpv4: HERE },
    });

    expect(await Promise.all(['four.test', 'six.test', 'half.test'].map(addressesOf))).toEqual([
      [HERE],
      ['::1'],
      [HERE],
    ]);
    expect(askedOfSystem).toEqual([]);
  });

  test('in the hosts file, or under localhost, needs no DNS', async (context) => {
    const hosts =
      '# 127.0.0.9 app.test\r\n127.0.0.2\tother App.Test # old\r\n::1 app.test\r\n127.0.0.3 my.app.test # app.test\r\n';
    const { addressesOf, call, asked } = await network(context, { 'app.test': [HERE] }, { hosts });

    expect(await addressesOf('app.test')).toEqual(['127.0.0.2', '::1']);
    expect([(await call('localhost')).status, (await call('app.localhost')).status]).toEqual([200, 200]);
    expect(asked).toEqual([]);
  });

  test('that DNS lacks is left to the system, which knows the search domains', async (context) => {
    const { call } = await network(context, { searched: 'failure' });

    expect([(await call('searched')).status, (await call('searched.corp')).status]).toEqual([200, 200]);
    expect((await call('missing.test')).error).toBe('There is no host named missing.test (ENOTFOUND)');
  });

  test('whose DNS is dead holds up no other, and takes no thread', async (context) => {
    const dead = Array.from({ length: 8 }, (_, index) => `dead${index}.test`);
    const zone: Zone = { ...Object.fromEntries(dead.map((name) => [name, 'silence'])), 'live.test': [HERE] };
    const { call, asked, askedOfSystem } = await network(context, zone);
    const ended: string[] = [];

    for (const name of dead) void call(name).then(() => ended.push(name));
    await eventually(() => expect(new Set(asked).size).toBe(dead.length));

    expect((await call('live.test')).status).toBe(200);
    expect([ended, askedOfSystem]).toEqual([[], []]);
    expect((await call('dead0.test', 50)).error).toBe(
      'No answer within 50ms: DNS had not answered for dead0.test',
    );
  });

  test.for(['silence', 'failure'] as const)(
    'that meets %s in DNS is not asked of the system',
    async (entry, context) => {
      const { call, askedOfSystem } = await network(
        context,
        { 'dead.test': entry },
        { timeout: entry === 'silence' ? 50 : 5000 },
      );

      expect((await call('dead.test')).error).toContain('DNS gave no answer for dead.test');
      expect(askedOfSystem).toEqual([]);
    },
  );

  test('that hangs the system takes only one of its threads', async (context) => {
    const { call, asked, askedOfSystem } = await network(context, { 'live.test': [HERE] });

    for (const name of ['stuck1.test', 'stuck2.test', 'stuck3.test']) void call(name, 1000);
    await eventually(() => expect([new Set(asked).size, askedOfSystem.length > 0]).toEqual([3, true]));

    expect((await call('live.test')).status).toBe(200);
    expect(askedOfSystem).toHaveLength(1);
  });

  test('meets the address guard wherever it was found', async (context) => {
    const { lookup, port } = await network(context, { 'dns.test': [HERE] }, { hosts: `${HERE} hosts.test` });
    const guarded = createSender({ allowPrivateUrls: false, resolve: lookup });

    for (const name of ['dns.test', 'hosts.test', 'searched.test']) {
      expect((await attempt(guarded, `http://${name}:${port}`)).error).toContain(
        `${name} resolves to ${HERE}, which is not a public`,
      );
    }
  });
});

describe.concurrent("of a receiver's addresses", () => {
  /** Sockets that connect to nothing, and do what the test says. */
  function race(addresses: string[], signal = new AbortController().signal) {
    const sockets = new Map<string, Socket>();
    const winner = firstToConnect(
      addresses,
      (address) => sockets.set(address, new Socket()).get(address)!,
      signal,
    );
    const tried = (address: string) =>
      eventually(() => (expect(sockets.has(address)).toBe(true), sockets.get(address)!));
    return { sockets, winner, tried };
  }

  test('a far one is still awaited after an unusable one has been tried', async () => {
    const { winner, tried } = race(['::1', HERE]);

    (await tried('::1')).emit('error', failure('ENETUNREACH'));
    const far = await tried(HERE);
    far.emit('connect');

    expect([await winner, far.destroyed]).toEqual([far, false]);
  });

  test('the families take turns, and the first to connect ends the others', async () => {
    const { sockets, winner, tried } = race([HERE, '127.0.0.2', '::1']);

    await tried('127.0.0.2');
    sockets.get('::1')!.emit('connect');
    await winner;

    expect([...sockets].map(([address, { destroyed }]) => [address, destroyed])).toEqual([
      [HERE, true],
      ['::1', false],
      ['127.0.0.2', true],
    ]);
  });

  test("the receiver's own failure is the one reported", async () => {
    const { sockets, winner, tried } = race([HERE, '::1']);

    (await tried('::1')).emit('error', failure('ENETUNREACH'));
    sockets.get(HERE)!.emit('error', failure('ECONNREFUSED'));

    await expect(winner).rejects.toThrow('ECONNREFUSED');
  });

  test('all are given up at the deadline', async () => {
    const deadline = new AbortController();
    const { sockets, winner } = race([HERE], deadline.signal);

    deadline.abort();

    await expect(winner).rejects.toThrow('had not been accepted');
    expect(sockets.get(HERE)!.destroyed).toBe(true);
  });
});

test('a refusal and a reset are put in words', async (context) => {
  const server = rawServer((socket) => socket.resetAndDestroy());
  const { port } = await serve(context, server);
  const send = newSender(resolvingTo(HERE));

  const reset = await attempt(send, `http://a.test:${port}`);
  server.close();
  const refused = await attempt(send, `http://a.test:${port}`);

  expect(reset.error).toBe(`a.test:${port} closed the connection without answering (ECONNRESET)`);
  expect(refused.error).toBe(
    `a.test:${port} refused the connection: nothing is listening on that port (ECONNREFUSED)`,
  );
});
