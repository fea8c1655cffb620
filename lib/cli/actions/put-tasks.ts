import { type ItemResult, JsonNumber, type TaskOperation, ValidationError } from '../../client/index.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import { CliError } from '../exit.ts';
import { batchesOf, sizeOf } from '../input/batches.ts';
import { nameOf } from '../input/bytes.ts';
import { type Entry, type Fields, reportRefusal } from '../input/entry.ts';
import { type Items, withItems } from '../input/files.ts';
import { counted } from '../output/layout.ts';
import { type Confirmable, confirm, print, printJson, progress } from '../output/terminal.ts';
import { noteWarnings } from '../output/warnings.ts';
import { addedLater, type Session } from '../session.ts';
import { noteStopped, stoppedTasks } from './stopped-tasks.ts';

interface PutFlags extends Confirmable {
  readonly id?: string;
  readonly dryRun?: boolean;
}

interface Planned extends Pick<Entry, 'place'> {
  /** Undefined for a line that is too long to read. */
  readonly operation: TaskOperation | undefined;
  readonly size: number;
}

const TOO_LARGE = {
  type: 'about:blank',
  title: 'Payload Too Large',
  status: 413,
  detail: `This is too large: a task may be at most 128 KiB (${LIMITS.taskBytes} bytes) as JSON.`,
};

/** The API counts only what it stores, so it is left to judge a task that is near the limit. */
function isTooLarge({ size }: Planned): boolean {
  return size > 2 * LIMITS.taskBytes;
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

async function* planned(items: Items, flags: PutFlags): AsyncGenerator<Planned> {
  for await (const { value, place } of items()) {
    const operation = value && operationOf({ value, place }, flags.id);
    yield { place, operation, size: operation ? sizeOf({ value: operation, place }) : Infinity };
  }
}

/** Reads the whole file for faults, and answers how many tasks it holds. */
async function check(items: Items, flags: PutFlags, file: string): Promise<number> {
  const places = new Map<string, Entry['place']>();
  let count = 0;
  for await (const { operation, place } of planned(items, flags)) {
    count++;
    if (!operation || flags.id !== undefined) continue;
    const first = places.get(operation.id);
    if (first)
      throw new CliError(`${place(['id'])}: The id ${operation.id} is also used at ${first(['id'])}.`);
    places.set(operation.id, place);
  }
  if (flags.id !== undefined && count > 1)
    throw new CliError(`--id names one task, and ${nameOf(file)} holds ${count}.`);
  return count;
}

async function write(
  { client, namespace }: Session,
  batch: readonly [Planned, ...Planned[]],
): Promise<ItemResult[]> {
  const [first] = batch;
  if (isTooLarge(first)) return [{ status: TOO_LARGE.status, id: first.operation?.id, error: TOO_LARGE }];
  const operations = batch.flatMap(({ operation }) => operation ?? []);
  return (await client.batchTasks({ namespace, operations })).items;
}

async function preview({ client, namespace }: Session, entry: Planned): Promise<ItemResult> {
  const { operation } = entry;
  const id = operation?.id;
  if (operation?.op !== 'put' || isTooLarge(entry)) return { status: TOO_LARGE.status, id, error: TOO_LARGE };
  // Beside `task`, an id would name a stored task to patch.
  const task = { ...operation.task, id };
  try {
    const { warnings } = await client.previewTask({ namespace, task });
    return { status: 200, id, warnings };
  } catch (error) {
    if (!(error instanceof ValidationError)) return addedLater('previews')(error);
    const { status, message: detail, errors } = error;
    return {
      status,
      id,
      error: { type: 'about:blank', title: 'Invalid', status, detail, errors: [...errors] },
    };
  }
}

async function dryRun(session: Session, entries: AsyncIterable<Planned>): Promise<void> {
  const results: ItemResult[] = [];
  for await (const entry of entries) {
    const result = await preview(session, entry);
    results.push(result);
    if (result.error) reportRefusal(entry, result.error);
    else if (!session.json) print(`${result.id} is valid.`);
    noteWarnings(result, entry);
  }
  if (session.json) printJson(results);
}

export function put(session: Session, flags: PutFlags, file: string): Promise<void> {
  const { namespace, json } = session;
  return withItems(file, 'a task', async (items) => {
    const count = await check(items, flags, file);
    if (flags.dryRun) return dryRun(session, planned(items, flags));
    if (count > 1)
      await confirm(flags, `create or replace ${counted(count, 'task')} in the namespace ${namespace}`);
    const results: ItemResult[] = [];
    for await (const batch of batchesOf(planned(items, flags), isTooLarge)) {
      progress(`Wrote ${results.length} of ${count}`);
      for (const [index, result] of (await write(session, batch)).entries()) {
        const entry = batch[index] ?? batch[0];
        results.push(result);
        if (result.error) reportRefusal(entry, result.error);
        else if (!json) print(`${result.status === 201 ? 'Created' : 'Replaced'} ${result.id}.`);
        noteWarnings(result, entry);
      }
    }
    if (json) printJson(results);
    const replaced = new Set(results.filter(({ status }) => status === 200).map(({ id }) => id));
    if (replaced.size)
      noteStopped(
        session,
        (await stoppedTasks(session)).filter(({ id }) => replaced.has(id)),
      );
  });
}
