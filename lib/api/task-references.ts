/** Looks up the source and the destination that a task names. */
import type { Context } from '../engine/invocation/context.ts';
import type { Definition, Settings } from '../model/contract/definition.ts';
import type { FieldError } from '../model/contract/errors.ts';
import type { TaskChange } from '../model/contract/task-change.ts';
import { keys } from '../model/stored/keys.ts';
import { sourceFieldOf, strayPatternWarnings } from '../model/warnings/task.ts';
import type { Warning } from '../model/warnings/warning.ts';

/** Only ingest knows the sources for SNS and EventBridge, so one that has no item may exist all the same. */
export async function sourceWarnings(
  { store }: Context,
  namespace: string,
  settings: Settings,
  given: TaskChange['given'],
): Promise<Warning[]> {
  const { source } = settings;
  if (source === undefined || !sourceFieldOf(given)) return [];
  if (await store.get(keys.source(namespace, source))) return strayPatternWarnings(settings, given);
  const message = `names no source made through the API: unless the stack declares it for SNS or EventBridge, check its spelling, or create it with PUT /v1/namespaces/${namespace}/sources/${source}`;
  return [{ path: 'source', message }];
}

export async function destinationErrors(
  { store }: Context,
  namespace: string,
  { destination }: Definition,
): Promise<FieldError[]> {
  if (destination === undefined || (await store.get(keys.destination(namespace, destination)))) return [];
  const remedy = `declare it in the CDK app, with hooks.namespace('${namespace}').addDestination('${destination}', …)`;
  return [{ path: 'destination', message: `names no destination of the namespace ${namespace}: ${remedy}` }];
}
