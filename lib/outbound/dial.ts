/** Opens a TCP connection to a receiver, at an address that the guard has passed. */
import { connect, isIP, isIPv4, type LookupFunction, type Socket } from 'node:net';
import { addressesToDial, type AddressPolicy } from './address-guard.ts';
import { Stalled } from './failure.ts';

/** How long an address has to itself before the next is tried beside it, as RFC 8305 advises. */
const HEAD_START_MS = 250;

/** These blame our own network, so another address's failure says more about the receiver. */
const NO_ROUTE = /^(ENETUNREACH|EADDRNOTAVAIL|EAFNOSUPPORT)$/;

export interface Dialler {
  readonly resolve: LookupFunction;
  readonly policy: AddressPolicy;
}

function addressesOf(resolve: LookupFunction, host: string, signal: AbortSignal): Promise<string[]> {
  return new Promise((found, failed) => {
    signal.addEventListener('abort', () => failed(new Stalled(`DNS had not answered for ${host}`)));
    resolve(host, { all: true }, (error, result) => {
      if (error) failed(error);
      else found(typeof result === 'string' ? [result] : result.map(({ address }) => address));
    });
  });
}

/** The families take turns. IPv4 is first, since Lambda has no IPv6 outside a VPC that provides it. */
function inDiallingOrder(addresses: readonly string[]): string[] {
  const v4 = addresses.filter((address) => isIPv4(address));
  const v6 = addresses.filter((address) => !isIPv4(address));
  return addresses.flatMap((_address, index) => [v4[index] ?? [], v6[index] ?? []].flat());
}

/**
 * The first of the addresses to connect. Node's own `autoSelectFamily` gives up on each address when it starts on
 * the next, which fails a receiver that is further away than the head start and has no other usable address.
 */
export function firstToConnect(
  addresses: readonly string[],
  open: (address: string) => Socket,
  signal: AbortSignal,
): Promise<Socket> {
  const untried = inDiallingOrder(addresses);
  const trying = new Set<Socket>();
  const errors: NodeJS.ErrnoException[] = [];
  let headStart: NodeJS.Timeout | undefined;
  return new Promise((connected, failed) => {
    const stop = (): void => {
      clearTimeout(headStart);
      signal.removeEventListener('abort', giveUp);
      for (const socket of trying) socket.destroy();
    };
    const giveUp = (): void => {
      stop();
      failed(new Stalled('the connection had not been accepted. A firewall may be dropping it'));
    };
    const tryNext = (): void => {
      clearTimeout(headStart);
      const address = untried.shift();
      if (address !== undefined) return start(open(address));
      if (trying.size > 0) return;
      stop();
      failed(errors.find(({ code = '' }) => !NO_ROUTE.test(code)) ?? errors[0]);
    };
    const start = (socket: Socket): void => {
      trying.add(socket);
      headStart = setTimeout(tryNext, HEAD_START_MS);
      // It stays on the winner, whose errors would otherwise be uncaught until its next owner listens.
      socket.on('error', (error) => {
        if (!trying.delete(socket)) return;
        errors.push(error);
        tryNext();
      });
      socket.once('connect', () => {
        trying.delete(socket);
        stop();
        connected(socket);
      });
    };
    signal.addEventListener('abort', giveUp);
    tryNext();
  });
}

/** Looks the name up afresh and dials only what it found, so the address that is checked is the one dialled. */
export async function dial(
  { resolve, policy }: Dialler,
  host: string,
  port: number,
  signal: AbortSignal,
): Promise<Socket> {
  signal.throwIfAborted();
  const found = isIP(host) ? [host] : await addressesOf(resolve, host, signal);
  const addresses = addressesToDial(host, found, policy);
  return firstToConnect(addresses, (address) => connect({ host: address, port, noDelay: true }), signal);
}
