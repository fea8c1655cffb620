/** What each kind of destination is given, and how it says no. */
import type { DestinationSettings } from '../../model/deployment/declared.ts';
import type { ClientSettings } from '../client-settings.ts';

export interface Parcel {
  readonly text: string;
  /** The delivery's headers, in groups that are of use only together. The most important come first. */
  readonly headers: readonly Readonly<Record<string, string>>[];
  /** The same for every attempt, and another after a retry by hand. */
  readonly deduplicationId: string;
  /** The same for everything of one task or fork. */
  readonly group: string;
  /** The event's name, or else the task's id. */
  readonly name: string;
}

/** What the service has answered. */
export type Receipt = string | Readonly<Record<string, unknown>>;

export type Send = (to: DestinationSettings, parcel: Parcel, abortSignal: AbortSignal) => Promise<Receipt>;

export type Connect = (settings: ClientSettings) => Send;

/** The body cannot go to this destination, however often it is tried. */
export class Unfit extends Error {}

/** A failure that came inside an answer of 200. `status` is what an HTTP receiver would have said. */
export class Refused extends Error {
  readonly status: number;
  readonly body: string | undefined;

  constructor(message: string, status: number, body?: string) {
    super(message);
    this.status = status;
    this.body = body;
  }
}

export const MIB = 1024 * 1024;

export function requireFit(bytes: number, limit: number, what: string): void {
  if (bytes > limit)
    throw new Unfit(`The body is too large: it comes to ${bytes} bytes, and ${what} takes at most ${limit}`);
}

/** The first groups of headers for which `fits` holds, and the names of the rest. */
export function headersThatFit(
  { headers: groups }: Parcel,
  fits: (headers: Readonly<Record<string, string>>) => boolean,
): { headers: Record<string, string>; leftOut: string[] } {
  let headers: Record<string, string> = {};
  const leftOut: string[] = [];
  for (const group of groups) {
    if (fits({ ...headers, ...group })) headers = { ...headers, ...group };
    else leftOut.push(...Object.keys(group));
  }
  return { headers, leftOut };
}
