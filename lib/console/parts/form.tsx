import type { ReactNode } from 'react';

interface Props {
  readonly className?: string;
  readonly onSubmit: () => void;
  readonly children: ReactNode;
}

/** The API judges what is typed, so the browser does not. */
export function Form({ className, onSubmit, children }: Props): ReactNode {
  return (
    <form
      className={className}
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}
