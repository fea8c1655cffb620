/**
 * Finds a receiver's addresses without holding anyone else up.
 *
 * The system's look-up blocks a thread, and Node runs only two at once, so two dead names would stall every new
 * connection, those to AWS included. DNS is therefore asked directly, which takes no thread.
 */
import type { LookupAddress } from 'node:dns';
import { lookup, Resolver } from 'node:dns/promises';
import { readFile } from 'node:fs/promises';
import { isIP, type LookupFunction } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { isLocalhost } from './address-guard.ts';

export interface LookupSources {
  readonly hostsFile: string;
  readonly newResolver: () => Resolver;
  readonly system: (name: string) => Promise<LookupAddress[]>;
}

const MACHINE: LookupSources = {
  hostsFile:
    process.platform === 'win32'
      ? `${process.env.SystemRoot ?? 'C:\\Windows'}\\System32\\drivers\\etc\\hosts`
      : '/etc/hosts',
  // It reads the machine's DNS servers, which in Lambda are the VPC's. Each try waits about twice as long.
  newResolver: () => new Resolver({ timeout: 2000, tries: 4 }),
  system: (name) => lookup(name, { all: true }),
};

/** Some DNS servers never answer for IPv6, so once IPv4 is known that answer gets only this long. */
const IPV6_GRACE_MS = 100;

async function inHostsFile(file: string, name: string): Promise<string[]> {
  const text = (await readFile(file, 'utf8').catch(() => '')).toLowerCase();
  const wanted = name.replace(/\.$/, '');
  return text
    .split('\n')
    .filter((line) => line.includes(wanted))
    .flatMap((line) => {
      const [address = '', ...names] = line.replace(/#.*/, '').trim().split(/\s+/);
      return isIP(address) && names.includes(wanted) ? [address] : [];
    });
}

/** Rejects with the error for IPv4 if neither family has an address. */
async function inDns(resolver: Resolver, name: string): Promise<string[]> {
  const v4 = resolver.resolve4(name);
  const v6 = resolver.resolve6(name).catch(() => []);
  try {
    return [...(await v4), ...(await Promise.race([v6, sleep(IPV6_GRACE_MS, [])]))];
  } catch (error) {
    if ((await v6).length === 0) throw error;
    return await v6;
  } finally {
    resolver.cancel();
  }
}

/**
 * The system also knows search domains, multicast DNS and a VPN's servers. But where a domain's own servers are
 * dead, it would only wait for them again.
 */
function systemMayKnow(name: string, { code }: NodeJS.ErrnoException): boolean {
  const isLocalName = !name.includes('.') || /\.local\.?$/.test(name);
  return code !== 'ETIMEOUT' && (code !== 'ESERVFAIL' || isLocalName);
}

/** The result always answers with all the addresses, as `dns.lookup` does with `all: true`. */
export function createLookup(sources: Partial<LookupSources> = {}): LookupFunction {
  const { hostsFile, newResolver, system } = { ...MACHINE, ...sources };
  // This leaves the other thread to AWS connections.
  const oneAtATime = pLimit(1);
  const underWay = new Map<string, Promise<string[]>>();

  const find = async (name: string): Promise<string[]> => {
    const listed = await inHostsFile(hostsFile, name);
    if (listed.length > 0) return listed;
    if (isLocalhost(name)) return ['127.0.0.1', '::1'];
    try {
      return await inDns(newResolver(), name);
    } catch (error) {
      if (!systemMayKnow(name, error as NodeJS.ErrnoException)) throw error;
      return (await oneAtATime(system, name)).map(({ address }) => address);
    }
  };

  return (name, _options, callback) => {
    const finding = underWay.get(name) ?? find(name).finally(() => underWay.delete(name));
    underWay.set(name, finding);
    finding.then(
      (addresses) =>
        callback(
          null,
          addresses.map((address) => ({ address, family: isIP(address) })),
        ),
      (error: NodeJS.ErrnoException) => callback(error, []),
    );
  };
}
