import type { Row } from './row.ts';

/** One call of a bulk replay that has an idempotency key. */
export interface ReplayRow extends Row {
  /** The namespace's newest event when the replay began. */
  readonly lastEventId?: string | undefined;
  /** As JSON, once the call has ended. */
  readonly reply?: string;
}
