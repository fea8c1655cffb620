import { type ItemResult, JsonNumber, type TaskOperation } from '../../client/index.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import { CliError } from '../exit.ts';
import { type Entry, type Fields, reportRefusal } from '../input/entry.ts';
import { readObjects } from '../input/files.ts';
import { counted } from '../output/layout.ts';
import { type Confirmable, confirm, print, printJson, progress } from '../output/terminal.ts';
import type { Session } from '../session.ts';

interface PutFlags extends Confirmable {
  readonly id?: string;
}

function operationOf({ value, place }: Entry<Fields>, given: string | undefined): TaskOperation {
  const { id: own, ...task } = value;
  const id = given ?? (typeof own === 'number' || own instanceof JsonNumber ? String(own) : own);
  if (typeof id !== 'string')
    throw new CliError(`${place()}: This task needs an id, in the file or as --id.`);
  // Both look like a task that can be written back, and would silently damage the real one.
  if (task.type === 'FORK') throw new CliError(`${place()}: This is a fork, and would replace its task.`);
  if ('totalExecutions' in task && !('requestBody' in task))
    throw new CliError(
      `${place()}: This task comes from a list, which leaves out its body. Use "tasks get ID --json".`,
    );
  return { op: 'put', id: id.trim(), task };
}

export async function put(
  { client, namespace, json }: Session,
  flags: PutFlags,
  file: string,
): Promise<void> {
  const entries = await readObjects(file, 'a task');
  if (flags.id !== undefined && entries.length > 1)
    throw new CliError(`--id names one task, and ${file} holds ${entries.length}.`);
  const byId = new Map<string, Entry<Fields>>();
  const operations = entries.map((entry) => {
    const operation = operationOf(entry, flags.id);
    const first = byId.get(operation.id);
    if (first)
      throw new CliError(
        `${entry.place(['id'])}: The id ${operation.id} is also used at ${first.place(['id'])}.`,
      );
    byId.set(operation.id, entry);
    return operation;
  });
  if (entries.length > 1)
    await confirm(
      flags,
      `create or replace ${counted(entries.length, 'task')} in the namespace ${namespace}`,
    );
  const results: ItemResult[] = [];
  while (results.length < operations.length) {
    progress(`Wrote ${results.length} of ${operations.length}`);
    const batch = operations.slice(results.length, results.length + LIMITS.batchItems);
    for (const result of (await client.batchTasks({ namespace, operations: batch })).items) {
      const entry = entries[results.push(result) - 1];
      if (entry && result.error) reportRefusal(entry, result.error);
      else if (!json) print(`${result.status === 201 ? 'Created' : 'Replaced'} ${result.id}.`);
    }
  }
  if (json) printJson(results);
}
