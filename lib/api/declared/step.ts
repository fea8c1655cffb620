/** One declared task or source: what has to change, worked out from how it is stored. */
import { CONFLICT } from '../../aws/store.ts';
import type { Context } from '../../engine/invocation/context.ts';
import type { Change } from '../../model/contract/declaration-schema.ts';
import { type FieldError, Problem } from '../../model/contract/errors.ts';
import type { Key } from '../../model/stored/rows/row.ts';

export interface Owner {
  readonly namespace: string;
  /** What `managedBy` is to read. */
  readonly managedBy: string;
  /** Whether it may take over from this other owner, or from nobody. */
  readonly mayAdopt: (from: string | undefined) => boolean;
  /** How its user allows that. */
  readonly howToAdopt: string;
  /** Whether a change may be followed by the declaration from before it, unasked. */
  readonly rollsBack?: true;
}

export interface Step {
  readonly change: Change;
  readonly errors?: readonly FieldError[];
  readonly warnings?: readonly FieldError[];
  /** False if the row has changed since it was read. There is none where nothing is to change. */
  readonly write?: () => Promise<boolean>;
}

export interface Planned extends Step {
  readonly key: Key;
  readonly again: () => Promise<Step>;
}

export function changeOf(kind: Change['kind'], id: string, action: Change['action']): Change {
  return { kind, id, action, changedByHand: false, fields: [] };
}

export function ownerErrors(
  owner: Owner,
  row: { readonly managedBy?: string | undefined } | undefined,
): FieldError[] {
  if (!row || row.managedBy === owner.managedBy || owner.mayAdopt(row.managedBy)) return [];
  const whose = row.managedBy === undefined ? 'was made by hand' : `is managed by ${row.managedBy}`;
  return [{ path: '', message: `exists already, and ${whose}: choose another id, or ${owner.howToAdopt}` }];
}

export async function plan(key: Key, again: () => Promise<Step>): Promise<Planned> {
  return { ...(await again()), key, again };
}

/** Whoever writes the row meanwhile has the step worked out anew. */
export async function carryOut({ store }: Context, planned: Planned): Promise<void> {
  if (!planned.write) return;
  await store.contend(planned.key, async (fresh) => {
    const { change, errors: [error] = [], write } = fresh ? await planned.again() : planned;
    if (error) {
      const subject = [`the ${change.kind} ${change.id}`, error.path].filter(Boolean).join("'s ");
      throw new Problem(409, `Somebody else has made a change meanwhile: ${subject} ${error.message}.`);
    }
    return !write || (await write()) ? undefined : CONFLICT;
  });
}
