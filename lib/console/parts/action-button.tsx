import type { ReactNode } from 'react';
import type { HookwheelClient } from '../../client/index.ts';
import { useAction } from '../data/action.ts';
import { Button, type Look } from './button.tsx';
import { toast, toastError } from './toasts.tsx';

interface Props extends Look {
  readonly act: (client: HookwheelClient, namespace: string) => Promise<unknown>;
  /** What to say once it has worked. */
  readonly done: string;
}

/** For an action that needs no confirmation. */
export function ActionButton({ act, done, ...look }: Props): ReactNode {
  const action = useAction(act, () => toast(done), toastError);
  return <Button {...look} busy={action.isPending} onClick={() => action.mutate()} />;
}
