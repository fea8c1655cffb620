/** Reads what has been written down of an event. */
import { pages } from '../../aws/query.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { inParallel } from '../../engine/invocation/parallel.ts';
import { partitions } from '../../model/stored/keys.ts';
import { unpack } from '../../model/stored/packing.ts';
import type { Ending, Meeting, NoteRow, Wait } from '../../model/stored/rows/trace.ts';
import { NOTE_PREFIX } from '../../model/stored/trace-keys.ts';

const PAGE = 200;

export type Noted = Meeting<Ending | Wait> & { readonly passId: string };

export async function readNotes(context: Context, namespace: string, eventId: string): Promise<NoteRow[]> {
  const request = { partition: partitions.trace(namespace, eventId), prefix: NOTE_PREFIX, limit: PAGE };
  return (await Array.fromAsync(pages<NoteRow>(context, request))).flat();
}

/** Undefined if the pass has not noted its first part. */
export function hasAllParts(notes: readonly NoteRow[], passId: string): boolean | undefined {
  const own = notes.filter((note) => note.passId === passId);
  const written = new Set(own.map(({ sk }) => sk));
  if (!own.some(({ first }) => first)) return undefined;
  return own.every(({ next = [] }) => next.every((sk) => written.has(sk)));
}

/** One for each pass and lane. A lane that is offered a pass again, as when a fork catches up, can take it after all. */
export function meetingsIn(notes: readonly NoteRow[]): Noted[] {
  const all = notes.flatMap(({ passId, meetings }) =>
    meetings
      ? (JSON.parse(unpack(meetings).toString()) as Meeting<Ending | Wait>[]).map((each) => ({
          ...each,
          passId,
        }))
      : [],
  );
  const same = Map.groupBy(all, ({ passId, taskId, forkId }) => JSON.stringify([passId, taskId, forkId]));
  return [...same.values()].flatMap(
    (each) => each.find(({ outcome }) => outcome === 'WAITING') ?? each.slice(0, 1),
  );
}

export async function deleteTrace(context: Context, namespace: string, eventId: string): Promise<void> {
  for await (const rows of pages(context, { partition: partitions.trace(namespace, eventId), limit: PAGE }))
    await inParallel(rows, (row) => context.store.delete(row));
}
