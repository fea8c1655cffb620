import { namedBySettings } from '../naming.ts';
import { type Arrival, type Provider, Rejection } from '../provider.ts';
import { requireHeader, requireMatch } from '../verify.ts';

export const token: Provider = {
  verify(arrival) {
    const { header, query } = arrival.settings;
    const offered = query ? inQuery(arrival, query) : inHeader(arrival, header ?? 'authorization');
    requireMatch(arrival, offered, (secret) => secret, 'token');
  },
  read: namedBySettings,
};

function inHeader(arrival: Arrival, name: string): string[] {
  const value = requireHeader(arrival, name);
  return [value, value.replace(/^bearer +/i, '')];
}

function inQuery({ url }: Arrival, name: string): string[] {
  const value = new URL(url).searchParams.get(name);
  if (!value) throw new Rejection(`The ${name} query parameter is missing`);
  // The + of a base64 token that was pasted into a URL reads as a space.
  return [value, value.replaceAll(' ', '+')];
}
