/** What every item in the two tables has. Times are epoch milliseconds, except `ttl`. */

export interface Key {
  readonly pk: string;
  readonly sk: string;
}

export interface Row extends Key {
  /** Set anew by every conditional write, which names the one that it expects to replace. */
  readonly rev?: string;
  /** The format, which is the first unless it is set. */
  readonly v?: number | undefined;
  readonly ttl?: number | undefined;
  /** When there is work to do on this row. While it is set, the row is in the due index. */
  readonly dueAt?: number | undefined;
  /** When the outstanding wake-up comes, for rows whose `dueAt` can move later without a new one. */
  readonly armedAt?: number | undefined;
  /** Its wake-ups come early, and are slept out. */
  readonly precise?: true | undefined;
  /** When the sweeper next looks, and how often it has re-armed this row since the row last changed. */
  readonly sweepAt?: number | undefined;
  readonly sweeps?: number | undefined;
}

/** Packed bytes, or the key of an object in the bucket. */
export type Body = Uint8Array | string;
