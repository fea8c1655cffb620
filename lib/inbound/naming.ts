/** Finds an event's type, id and headers in a verified request. */
import { type Json, scalarText } from '../model/data/json.ts';
import { looksLikeCredential } from '../model/data/mask.ts';
import { type Path, valuesAt } from '../model/data/path.ts';
import type { Arrival, Verified } from './provider.ts';
import { headerOf } from './verify.ts';

export function textAt(data: Json | undefined, path: Path): string | undefined {
  return scalarText(valuesAt(data, path)[0]) || undefined;
}

export function headersStartingWith({ headers }: Arrival, prefix: string): string[] {
  return Object.keys(headers).filter((name) => name.startsWith(prefix) && !looksLikeCredential(name));
}

/** For the providers whose settings say where the type and the id are. */
export function namedBySettings(arrival: Arrival): Verified {
  const { typePath, typeHeader, idPath, idHeader } = arrival.settings;
  const read = (path?: Path | null, header?: string | null): string | undefined => {
    if (path) return textAt(arrival.data(), path);
    return header ? headerOf(arrival, header) : undefined;
  };
  return {
    type: read(typePath, typeHeader),
    id: read(idPath, idHeader),
    forward: [typeHeader, idHeader].filter((name) => typeof name === 'string'),
  };
}
