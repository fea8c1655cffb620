import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import ipaddr from 'ipaddr.js';
import type { Cleanup } from './rig.ts';

/** Addresses of both families, or a failure. A name that is not listed does not exist. */
export type Zone = Record<string, string[] | 'silence' | 'failure' | { onlyIpv4: string }>;

const HEADER_BYTES = 12;
const [A, AAAA] = [1, 28];
const [SERVER_FAILURE, NO_SUCH_NAME] = [2, 3];

function recordOf(type: number, address: string): Buffer {
  const bytes = ipaddr.parse(address).toByteArray();
  // The name points back at the question. The class is IN, and the time to live 0.
  return Buffer.from([0xc0, HEADER_BYTES, 0, type, 0, 1, 0, 0, 0, 0, 0, bytes.length, ...bytes]);
}

/** A DNS server on loopback. `asked` has the name of each question. */
export async function serveDns(
  { onTestFinished }: Cleanup,
  zone: Zone,
): Promise<{ server: string; asked: string[] }> {
  const asked: string[] = [];
  const socket = createSocket('udp4', (query, from) => {
    const labels: string[] = [];
    let at = HEADER_BYTES;
    for (; query[at]; at += query[at]! + 1)
      labels.push(query.toString('latin1', at + 1, at + 1 + query[at]!));
    const [name, type] = [labels.join('.').toLowerCase(), query.readUInt16BE(at + 1)];
    asked.push(name);
    const entry = zone[name];
    const isHalf = typeof entry === 'object' && 'onlyIpv4' in entry;
    if (entry === 'silence' || (isHalf && type === AAAA)) return;
    const addresses = isHalf ? [entry.onlyIpv4] : Array.isArray(entry) ? entry : [];
    const records = addresses
      .filter((address) => (address.includes(':') ? AAAA : A) === type)
      .map((address) => recordOf(type, address));
    const code = entry === 'failure' ? SERVER_FAILURE : entry ? 0 : NO_SUCH_NAME;
    const header = Buffer.from([
      query[0]!,
      query[1]!,
      0x81,
      0x80 | code,
      0,
      1,
      0,
      records.length,
      0,
      0,
      0,
      0,
    ]);
    socket.send([header, query.subarray(HEADER_BYTES, at + 5), ...records], from.port, from.address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void socket.close());
  return { server: `127.0.0.1:${socket.address().port}`, asked };
}
