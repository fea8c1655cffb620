import type { ReactNode } from 'react';
import type { HookwheelClient } from '../../client/index.ts';
import { useAction } from '../data/action.ts';
import { Button, type Look } from './button.tsx';
import { Dialog, DialogButton } from './dialog.tsx';
import { Failure } from './states.tsx';
import { toast } from './toasts.tsx';

interface Question {
  readonly title: string;
  readonly text: string;
  readonly verb: string;
  readonly danger?: boolean;
  readonly act: (client: HookwheelClient, namespace: string) => Promise<unknown>;
  readonly done: string;
  readonly afterwards?: () => void;
}

function Confirm({ question, close }: { question: Question; close: () => void }): ReactNode {
  const { title, text, verb, danger, act, done, afterwards } = question;
  const action = useAction(act, () => {
    close();
    toast(done);
    afterwards?.();
  });
  const buttons = (
    <>
      <Button onClick={close}>Back</Button>
      <Button type="submit" kind={danger ? 'danger' : 'primary'} busy={action.isPending}>
        {verb}
      </Button>
    </>
  );
  return (
    <Dialog title={title} onClose={close} onSubmit={action.mutate} buttons={buttons}>
      <p>{text}</p>
      {action.error && <Failure error={action.error} />}
    </Dialog>
  );
}

export function ConfirmButton({ question, ...look }: Look & { question: Question }): ReactNode {
  return <DialogButton {...look} dialog={(close) => <Confirm question={question} close={close} />} />;
}
