import { type ReactNode, useId, useLayoutEffect, useRef } from 'react';
import { createStore, useStore } from '../data/store.ts';
import { Button, type Look } from './button.tsx';
import { Form } from './form.tsx';

interface DialogProps {
  readonly title: string;
  readonly onClose: () => void;
  readonly onSubmit?: () => void;
  readonly buttons: ReactNode;
  readonly children: ReactNode;
}

/** Open for as long as it is rendered. The browser keeps the focus inside it, and gives it back. */
export function Dialog({ title, onClose, onSubmit = onClose, buttons, children }: DialogProps): ReactNode {
  const id = useId();
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={ref} aria-labelledby={id} onClose={onClose}>
      <Form onSubmit={onSubmit}>
        <h2 id={id}>{title}</h2>
        <div className="stack">{children}</div>
        <div className="actions">{buttons}</div>
      </Form>
    </dialog>
  );
}

export type DialogOf = (close: () => void) => ReactNode;

const opened = createStore<DialogOf | undefined>(undefined);

function closeDialog(): void {
  opened.set(undefined);
}

export function DialogButton({ dialog, ...look }: Look & { dialog: DialogOf }): ReactNode {
  return <Button {...look} onClick={() => opened.set(dialog)} />;
}

/** Dialogs are shown here and not beside their buttons, which an update may take off the page at any moment. */
export function DialogOutlet(): ReactNode {
  useLayoutEffect(() => closeDialog, []);
  return useStore(opened)?.(closeDialog);
}
