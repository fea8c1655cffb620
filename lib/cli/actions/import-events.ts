import { createHash } from 'node:crypto';
import {
  type BatchEvent,
  ConflictError,
  type EventResult,
  type HeaderMap,
  NotFoundError,
  stringifyJson,
  ValidationError,
} from '../../client/index.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import { CliError } from '../exit.ts';
import { type Entry, type Fields, type Refusal, reportRefusal } from '../input/entry.ts';
import { readObjects } from '../input/files.ts';
import { counted } from '../output/layout.ts';
import { printResult } from '../output/results.ts';
import { type Confirmable, confirm, note, progress } from '../output/terminal.ts';
import { reportFailure, type Session } from '../session.ts';

interface ImportFlags extends Confirmable {
  readonly again?: boolean;
}

interface Planned extends Pick<Entry, 'place'> {
  /** Of an event that was for one task alone. */
  readonly taskId: string | undefined;
  readonly event: BatchEvent;
}

type Outcome = Pick<EventResult, 'duplicate'> & { error?: Refusal | undefined };

/** An event is known by its content, and identical ones by their turn, so a corrected file repeats nothing. */
function keyMaker(): (value: Fields) => string {
  const seen = new Map<string, number>();
  return (value) => {
    const digest = createHash('sha256').update(stringifyJson(value)).digest('base64url');
    const turn = (seen.get(digest) ?? 0) + 1;
    seen.set(digest, turn);
    return `import:${digest}:${turn}`;
  };
}

function plan({ value, place }: Entry<Fields>, key: string | undefined): Planned {
  const {
    id: _id,
    namespace: _namespace,
    createdAt: _createdAt,
    size: _size,
    source: _source,
    ...rest
  } = value;
  const { taskId, contentType, ...given } = rest;
  if (given.requestBodyBase64)
    throw new CliError(`${place()}: This event's body is not text, which only a source can take.`);
  const event = { ...given, idempotencyKey: key && (given.idempotencyKey ?? key) } as BatchEvent;
  // A source's form or XML is exported as text, which without its type would be sent as a JSON string.
  if (typeof contentType === 'string' && typeof event.requestBody === 'string' && !/json/i.test(contentType))
    event.requestHeaders = { ...(event.requestHeaders as HeaderMap), 'content-type': contentType };
  return { place, taskId: typeof taskId === 'string' ? taskId : undefined, event };
}

/** Sends the first of these, and those after it that can go in the same call. */
async function sendSome({ client, namespace }: Session, next: readonly Planned[]): Promise<Outcome[]> {
  const [first] = next;
  if (first?.taskId !== undefined) {
    try {
      return [await client.trigger({ ...first.event, namespace, id: first.taskId })];
    } catch (error) {
      if (!(
        error instanceof ValidationError ||
        error instanceof NotFoundError ||
        error instanceof ConflictError
      ))
        throw error;
      return [{ error: { detail: error.message, errors: error.errors } }];
    }
  }
  const end = next.findIndex(({ taskId }) => taskId !== undefined);
  const events = next.slice(0, end < 0 ? undefined : end).map(({ event }) => event);
  return (await client.sendEvents({ namespace, events })).items;
}

export async function importEvents(session: Session, flags: ImportFlags, file: string): Promise<void> {
  const entries = await readObjects(file, 'an event');
  const keyOf = keyMaker();
  const planned = entries.map((entry) => plan(entry, flags.again ? undefined : keyOf(entry.value)));
  if (planned.length > 1)
    await confirm(
      flags,
      `send ${counted(planned.length, 'event')} to the tasks of the namespace ${session.namespace}`,
    );
  const fromSources = entries.filter(({ value }) => value.source).length;
  if (fromSources)
    note(
      `${fromSources} of these came through a source. Imported, they do not reach tasks that require one.`,
    );
  const totals = { imported: 0, duplicates: 0, refused: 0 };
  for (let done = 0; done < planned.length;) {
    progress(`Sent ${done} of ${planned.length}`);
    const outcomes = await sendSome(session, planned.slice(done, done + LIMITS.batchItems)).catch(
      (error: unknown) => {
        if (done) reportFailure(`Stopped at ${planned[done]?.place()}.`);
        throw error;
      },
    );
    for (const { error, duplicate } of outcomes) {
      const entry = planned[done++];
      if (entry && error) reportRefusal(entry, error);
      totals[error ? 'refused' : duplicate ? 'duplicates' : 'imported']++;
    }
  }
  const { imported, duplicates, refused } = totals;
  const parts = [
    `Imported ${counted(imported, 'event')}`,
    duplicates && `${duplicates} imported before`,
    refused && `${refused} refused`,
  ];
  printResult(session, totals, `${parts.filter(Boolean).join('; ')}.`);
}
