/** The body of a bulk call: `ids`, or filters and a cursor. */
import type { Context } from '../engine/invocation/context.ts';
import { inParallel } from '../engine/invocation/parallel.ts';
import { invalidFields, Problem } from '../model/contract/errors.ts';
import type { Reply } from '../model/contract/replies.ts';
import { batchResult } from './response.ts';

/** Acts oldest first, and answers in the order given. `act` throws a Problem for an id that it refuses. */
export async function actOnIds(
  context: Context,
  { ids, cursor: _cursor, ...filters }: { readonly ids: readonly string[]; readonly cursor?: unknown },
  act: (id: string) => Promise<unknown>,
): Promise<Reply<'Progress'>> {
  const given = Object.keys(filters);
  if (given.length)
    throw invalidFields(given.map((path) => ({ path, message: 'cannot be given together with ids' })));
  const asked = [...new Set(ids)];
  const results = await inParallel(asked.toSorted(), (id) =>
    batchResult(context, id, async () => {
      await act(id);
      return { status: 200, id };
    }),
  );
  const items = results.sort((a, b) => asked.indexOf(a.id ?? '') - asked.indexOf(b.id ?? ''));
  return { count: items.filter(({ status }) => status === 200).length, cursor: null, items };
}

/** Whether an action on a row that a filter found has changed it. One that is refused is passed over. */
export async function changesUnlessRefused<T>(row: T, action: Promise<T>): Promise<boolean> {
  try {
    return (await action) !== row;
  } catch (error) {
    if (error instanceof Problem) return false;
    throw error;
  }
}
