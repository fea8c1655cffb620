/** Where the items of a trace live: with their event, but for the ending that a batch's events share. */
import { digest, eventOfPass } from './ids.ts';
import { laneId, partitions } from './keys.ts';
import type { LaneRef } from './rows/lane.ts';
import type { Key } from './rows/row.ts';

export const NOTE_PREFIX = 'note#';

/** Names a part of a pass, the same for whoever hands it on and for whoever does it. */
export type Part =
  | readonly [kind: 'tasks', prefix?: number | undefined, after?: string | undefined]
  | readonly [kind: 'intake', gen: string]
  /** The end of a broadcast. Its pages can differ from try to try, so nothing waits for one of those. */
  | readonly [kind: 'forks', gen: string]
  | readonly [kind: 'page', gen: string, from: string | undefined, to: string]
  | readonly [kind: 'lane', laneId: string]
  /** What does not fit in the note of another part. */
  | readonly [kind: 'more', of: Part, index: number];

function withEvent(namespace: string, passId: string, prefix: string, name: unknown): Key {
  return {
    pk: partitions.trace(namespace, `evt_${eventOfPass(passId)}`),
    sk: prefix + digest(16, passId, name),
  };
}

export const traceKeys = {
  note: (namespace: string, passId: string, part: Part): Key =>
    withEvent(namespace, passId, NOTE_PREFIX, part),
  ending: (ref: LaneRef, passId: string): Key => withEvent(ref.namespace, passId, 'ending#', laneId(ref)),
  winner: (ref: LaneRef, openedBy: string): Key => withEvent(ref.namespace, openedBy, 'winner#', laneId(ref)),
  batchEnding: (namespace: string, execution: string): Key => ({
    pk: partitions.trace(namespace, execution),
    sk: 'ending',
  }),
};
