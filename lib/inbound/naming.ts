/** Finds an event's type, id and headers in a verified request. */
import { type Json, scalarText } from '../model/data/json.ts';
import { looksLikeCredential } from '../model/data/mask.ts';
import { isEverywhere, type Path, valuesAt } from '../model/data/path.ts';
import { sha256 } from '../model/stored/ids.ts';
import type { Arrival, Verified } from './provider.ts';
import { headerOf } from './verify.ts';

export function textAt(data: Json | undefined, path: Path): string | undefined {
  return scalarText(valuesAt(data, path)[0]) || undefined;
}

/**
 * What tells a request from a repeat of it. A batch is a repeat only if all its ids are, and one in which only
 * some elements have an id is known by its whole content. The results are stored, so their form must not change.
 */
export function idAt(
  data: Json | undefined,
  path: Path,
  join: (ids: Json[]) => string | undefined = joinIds,
): string | undefined {
  const found = valuesAt(data, path).flat();
  const ids = found.filter((value) => scalarText(value));
  if (ids.length === 0) return undefined;
  return ids.length === found.length && isEverywhere(data, path) ? join(ids) : digestOf(data);
}

export function digestOf(value: Json | undefined): string {
  return sha256(JSON.stringify(value));
}

function joinIds(ids: Json[]): string | undefined {
  return ids.length === 1 ? scalarText(ids[0]) : digestOf(ids);
}

export function headersStartingWith({ headers }: Arrival, prefix: string): string[] {
  return Object.keys(headers).filter((name) => name.startsWith(prefix) && !looksLikeCredential(name));
}

/** For the providers whose settings say where the type and the id are. */
export function namedBySettings(arrival: Arrival): Verified {
  const { typePath, typeHeader, idPath, idHeader } = arrival.settings;
  const inHeader = (name?: string | null): string | undefined => (name ? headerOf(arrival, name) : undefined);
  return {
    type: typePath ? textAt(arrival.data(), typePath) : inHeader(typeHeader),
    id: idPath ? idAt(arrival.data(), idPath) : inHeader(idHeader),
    forward: [typeHeader, idHeader].filter((name) => typeof name === 'string'),
  };
}
