/** Only the custom resource's role can write a destination, so no API key can aim a task at another ARN. */
import { isDeepStrictEqual } from 'node:util';
import { CONFLICT } from '../../aws/store.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { registerNamespace } from '../../engine/namespaces.ts';
import { invalidFields } from '../../model/contract/errors.ts';
import type { DestinationSettings } from '../../model/deployment/declared.ts';
import { keys } from '../../model/stored/keys.ts';
import type { DestinationRow } from '../../model/stored/rows/declared.ts';
import { type Owner, ownerErrors } from './step.ts';

export function putDestination(
  context: Context,
  owner: Owner,
  id: string,
  settings: DestinationSettings,
): Promise<void> {
  const { namespace, managedBy } = owner;
  const key = keys.destination(namespace, id);
  return context.store.contend(key, async () => {
    const stored = await context.store.get<DestinationRow>(key);
    const errors = ownerErrors(owner, stored);
    if (errors.length) throw invalidFields(errors);
    if (stored?.managedBy === managedBy && isDeepStrictEqual(stored.settings, settings)) return undefined;
    await registerNamespace(context, namespace);
    return (await context.store.save(stored, { ...key, managedBy, settings })) ? undefined : CONFLICT;
  });
}

export function removeDestination(
  { store }: Context,
  { namespace, managedBy }: Owner,
  id: string,
): Promise<void> {
  const key = keys.destination(namespace, id);
  return store.contend(key, async () => {
    const stored = await store.get<DestinationRow>(key);
    return stored?.managedBy !== managedBy || (await store.remove(stored)) ? undefined : CONFLICT;
  });
}
