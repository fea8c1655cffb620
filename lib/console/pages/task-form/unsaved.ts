/** A draft outlasts its form, so that a look at another page or a new sign-in loses nothing. It is only in memory. */
import { type Dispatch, type SetStateAction, useEffect, useState } from 'react';
import type { Draft } from './draft.ts';

/** By task, the fields that differ from what the form began with. */
const unsaved = new Map<string, Partial<Draft>>();

interface Drafting {
  readonly draft: Draft;
  readonly setDraft: Dispatch<SetStateAction<Draft>>;
  readonly isRestored: boolean;
  readonly discard: () => void;
}

export function useDraft(task: readonly unknown[], initial: Draft): Drafting {
  const name = JSON.stringify(task);
  const [kept] = useState(() => unsaved.get(name));
  const [draft, setDraft] = useState<Draft>({ ...initial, ...kept });
  useEffect(() => {
    const changed = Object.entries(draft).filter(([field, value]) => value !== initial[field as keyof Draft]);
    if (changed.length) unsaved.set(name, Object.fromEntries(changed));
    else unsaved.delete(name);
  }, [name, draft, initial]);
  return { draft, setDraft, isRestored: kept !== undefined, discard: () => void unsaved.delete(name) };
}

export function forgetDrafts(): void {
  unsaved.clear();
}
