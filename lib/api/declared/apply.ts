/**
 * Applies a file. All of it is judged before any of it is written, and every write can be repeated, so a call that is
 * cut short is finished by the next.
 */
import { pages } from '../../aws/query.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { inParallel } from '../../engine/invocation/parallel.ts';
import { readDeclaration, within } from '../../model/contract/declaration.ts';
import type { Change } from '../../model/contract/declaration-schema.ts';
import { invalidField, invalidFields } from '../../model/contract/errors.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import type { Reply } from '../../model/contract/replies.ts';
import { isJsonObject, type Json } from '../../model/data/json.ts';
import { keys, partitions } from '../../model/stored/keys.ts';
import type { OwnedRow } from '../../model/stored/rows/declared.ts';
import { warningsField } from '../../model/warnings/warning.ts';
import { stackRulesOf } from '../task-writes.ts';
import { planSource, planSourceRemoval } from './sources.ts';
import { carryOut, type Owner, type Planned } from './step.ts';
import { planTask, planTaskRemoval } from './tasks.ts';

type Item = Pick<Change, 'kind' | 'id'>;

function entryOf({ namespace, managedBy }: Owner, { kind, id }: Item): OwnedRow {
  return { ...keys.owned(namespace, managedBy, kind, id), kind, id };
}

/** A namespace can hold millions of tasks, so each owner keeps a list of its own. */
async function entriesOf(context: Context, { namespace, managedBy }: Owner): Promise<OwnedRow[]> {
  const partition = partitions.owned(namespace, managedBy);
  return (await Array.fromAsync(pages<OwnedRow>(context, { partition, limit: LIMITS.declared }))).flat();
}

async function write(
  context: Context,
  owner: Owner,
  steps: readonly Planned[],
  listed: Set<string>,
): Promise<void> {
  await inParallel(steps, async (step) => {
    const entry = entryOf(owner, step.change);
    // Before its row, or a crash between the two would leave one that no prune finds.
    if (!listed.has(entry.sk)) await context.store.put(entry);
    await carryOut(context, step);
  });
}

async function remove(context: Context, owner: Owner, steps: readonly Planned[]): Promise<void> {
  await inParallel(steps, async (step) => {
    await carryOut(context, step);
    await context.store.delete(entryOf(owner, step.change));
  });
}

export async function apply(context: Context, namespace: string, body: Json): Promise<Reply<'Applied'>> {
  if (!isJsonObject(body)) throw invalidField('', 'the body must be a JSON object');
  const { name, dryRun, prune, adopt, ...declared } = readDeclaration(body, stackRulesOf(context));
  const managedBy = `file:${name ?? 'default'}`;
  const owner: Owner = {
    namespace,
    managedBy,
    mayAdopt: () => adopt,
    howToAdopt: 'take it over with --adopt',
  };
  const sourceIds = declared.sources.map(({ id }) => id);
  const [entries, sources, tasks] = await Promise.all([
    entriesOf(context, owner),
    inParallel(declared.sources, (source) => planSource(context, owner, source)),
    inParallel(declared.tasks, (task) => planTask(context, owner, task, sourceIds)),
  ]);
  const steps = [...sources, ...tasks];
  const errors = [
    ...declared.errors,
    ...steps.flatMap(({ change, errors = [] }) => within(change.kind, change.id, errors)),
  ];
  if (errors.length) throw invalidFields(errors);

  const kept = new Set(steps.map(({ change }) => entryOf(owner, change).sk));
  // Files without a name share an owner, so one of them cannot speak for the rest.
  const dropped = name === undefined ? [] : entries.filter(({ sk }) => !kept.has(sk));
  const removals = await inParallel(dropped, ({ kind, id }) =>
    (kind === 'task' ? planTaskRemoval : planSourceRemoval)(context, owner, id),
  );
  if (!dryRun) {
    const listed = new Set(entries.map(({ sk }) => sk));
    // A source takes events as soon as it exists, so its tasks are there first.
    await write(context, owner, tasks, listed);
    await write(context, owner, sources, listed);
    if (prune) await remove(context, owner, removals);
  }
  const gone = removals.flatMap(({ change }): Change[] =>
    change.action === 'delete' ? [{ ...change, action: prune ? 'delete' : 'undeclared' }] : [],
  );
  return {
    managedBy,
    changes: [...steps.map(({ change }) => change), ...gone],
    ...warningsField(steps.flatMap(({ change, warnings = [] }) => within(change.kind, change.id, warnings))),
  };
}
