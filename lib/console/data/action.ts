import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import type { HookwheelClient } from '../../client/index.ts';
import { useSession } from '../session/session.ts';
import { cache } from './cache.ts';
import { noteAction } from './pace.ts';

export type Action<Result> = UseMutationResult<Result, Error, void>;

/** Changes something in the session's namespace, and then reads again whatever is on the screen. */
export function useAction<Result>(
  act: (client: HookwheelClient, namespace: string) => Promise<Result>,
  onSuccess?: (result: Result) => void,
  onError?: (error: Error) => void,
): Action<Result> {
  const { client, namespace } = useSession();
  return useMutation({
    mutationFn: () => act(client, namespace),
    onSuccess: (result) => onSuccess?.(result),
    onError: (error) => onError?.(error),
    onSettled() {
      noteAction();
      void cache.invalidateQueries({ queryKey: ['namespace', namespace] });
    },
  });
}
