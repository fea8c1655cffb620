import { type ReactNode, useState } from 'react';
import type { Binding } from './binding.ts';
import type { Draft } from './draft.ts';

interface Props {
  readonly title: string;
  readonly form: Binding;
  /** The inputs inside it. */
  readonly names: readonly (keyof Draft)[];
  readonly children: ReactNode;
}

/** Fields that most tasks leave alone. It opens when one of them has an error or a warning. */
export function More({ title, form, names, children }: Props): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <details
      className="more"
      open={open || form.hasRemarks(names)}
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
    >
      <summary>{title}</summary>
      <div className="stack">{children}</div>
    </details>
  );
}
