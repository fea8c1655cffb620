/** Which addresses a delivery may dial. */
import { isIP, type LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { BadValue } from '../model/contract/errors.ts';

export interface AddressPolicy {
  readonly allowPrivateUrls: boolean;
  /** Even where private URLs are allowed. */
  readonly refuseLoopback?: boolean;
}

const GLOBAL_UNICAST = ipaddr.parseCIDR('2000::/3');
/** Where EC2 serves instance metadata over IPv6. */
const AWS_SERVICES = ipaddr.parseCIDR('fd00:ec2::/32');

/**
 * Why an address may not be dialled, or undefined if it may. Link-local addresses are never allowed: they
 * hold instance metadata and Lambda's runtime API, and no receiver.
 */
export function addressFault(address: string, policy: AddressPolicy): string | undefined {
  const parsed = ipaddr.process(address);
  const range = parsed.range();
  const v6 = parsed instanceof ipaddr.IPv6;
  if (range === 'linkLocal' || (v6 && parsed.match(AWS_SERVICES)))
    return 'is a link-local address, which is never called';
  if (policy.refuseLoopback && (range === 'loopback' || range === 'unspecified')) {
    return "is, on this port, Lambda's runtime API";
  }
  const isPublic = range === 'unicast' && (!v6 || parsed.match(GLOBAL_UNICAST));
  return isPublic || policy.allowPrivateUrls
    ? undefined
    : 'is not a public address, and allowPrivateUrls is not set';
}

/** What the URL alone shows. The URL parser has already turned `0x7f.1` and the like into dotted form. */
export function checkUrlAddress(url: string, policy: AddressPolicy): void {
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
  const address = /(^|\.)localhost\.?$/.test(host) ? '127.0.0.1' : host;
  const fault = isIP(address) ? addressFault(address, policy) : undefined;
  if (fault) throw new BadValue(`${host} ${fault}`);
}

/** Checks what a name resolves to at the moment of connecting, so the address checked is the one dialled. */
export function guardedLookup(resolve: LookupFunction, policy: AddressPolicy): LookupFunction {
  return (hostname, options, callback) => {
    resolve(hostname, options, (error, found, family) => {
      if (error) return callback(error, found, family);
      for (const address of typeof found === 'string' ? [found] : found.map((each) => each.address)) {
        const fault = addressFault(address, policy);
        if (fault)
          return callback(new BadValue(`${hostname} resolves to ${address}, which ${fault}`), found, family);
      }
      callback(null, found, family);
    });
  };
}
