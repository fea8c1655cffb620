/**
 * A rollback deletes what its deploy made, and CloudFormation takes an adopted task for one of those. So it is
 * remembered whose that was, and a Delete gives it back for as long as the app says `adopt`.
 */
import { CONFLICT } from '../../aws/store.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { readTask } from '../../engine/lanes/lane.ts';
import { changeLane } from '../../engine/lanes/state.ts';
import type { DeclaredProperties } from '../../model/deployment/declared.ts';
import { keys } from '../../model/stored/keys.ts';
import type { AdoptedRow } from '../../model/stored/rows/declared.ts';
import type { Key, Row } from '../../model/stored/rows/row.ts';

interface Managed extends Row {
  readonly managedBy?: string | undefined;
}

function itemKey({ Kind, Namespace, Id }: DeclaredProperties): Key {
  return keys[Kind](Namespace, Id);
}

function recordKey({ Kind, Namespace, Id, Owner }: DeclaredProperties): Key {
  return keys.owned(Namespace, Owner, Kind, Id);
}

/** Comes before the write that adopts. */
export async function rememberOwner({ store }: Context, properties: DeclaredProperties): Promise<void> {
  const stored = await store.get<Managed>(itemKey(properties));
  if (stored && stored.managedBy !== properties.Owner)
    await store.put<AdoptedRow>({ ...recordKey(properties), from: stored.managedBy });
}

/** It keeps the settings that the app gave it. */
async function giveBack(
  context: Context,
  properties: DeclaredProperties,
  { from }: AdoptedRow,
): Promise<void> {
  const { Kind, Namespace, Id, Owner } = properties;
  const marks = { managedBy: from, applied: undefined };
  if (Kind === 'task') {
    const task = await readTask(context, Namespace, Id);
    if (task) await changeLane(context, task, ({ state }) => (state.managedBy === Owner ? marks : undefined));
    return;
  }
  const key = itemKey(properties);
  await context.store.contend(key, async () => {
    const stored = await context.store.get<Managed>(key);
    if (stored?.managedBy !== Owner) return undefined;
    return (await context.store.save(stored, { ...stored, ...marks })) ? undefined : CONFLICT;
  });
}

/** Comes before a Delete, which leaves alone what is no longer the app's. */
export async function endAdoption(context: Context, properties: DeclaredProperties): Promise<void> {
  const record = await context.store.get<AdoptedRow>(recordKey(properties));
  if (!record) return;
  if (properties.Adopt) await giveBack(context, properties, record);
  await context.store.delete(record);
}
