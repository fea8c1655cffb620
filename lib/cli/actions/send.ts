import pLimit from 'p-limit';
import {
  type Accepted,
  type BodyAs,
  type EventInput,
  type Explanation,
  stringifyJson,
} from '../../client/index.ts';
import { formatDuration, SECOND } from '../../model/time/duration.ts';
import { CliError } from '../exit.ts';
import { type Body, fileBody, typedBody } from '../input/body.ts';
import { laneOf } from '../output/delivery.ts';
import { fields, indented } from '../output/layout.ts';
import { LARGEST_PAGE, printResult } from '../output/results.ts';
import { note } from '../output/terminal.ts';
import { noteWarnings } from '../output/warnings.ts';
import type { Session } from '../session.ts';
import { isFor } from './stopped-tasks.ts';

interface SendFlags {
  readonly data?: string;
  readonly file?: string;
  readonly bodyAs?: BodyAs;
  readonly header?: readonly string[];
  readonly task?: string;
  readonly source?: string;
  readonly fork?: string;
  readonly delay?: number;
  readonly debounce?: number;
  readonly throttle?: number;
  readonly idempotencyKey?: string;
  readonly dryRun?: boolean;
}

function headerOf(text: string): [string, string] {
  const colon = text.indexOf(':');
  if (colon < 1) throw new CliError(`Write --header as "Name: value", not "${text}".`);
  return [text.slice(0, colon).trim(), text.slice(colon + 1).trim()];
}

async function bodyOf({ data, file, header = [], bodyAs }: SendFlags): Promise<Body> {
  const contentType = header.map(headerOf).findLast(([name]) => /^content-type$/i.test(name))?.[1];
  // As curl spells it. No JSON starts with @.
  const named = data?.startsWith('@') ? data.slice(1) : file;
  if (named !== undefined) return fileBody(named, { contentType, bodyAs });
  return data === undefined ? { requestBodyAs: bodyAs } : typedBody(data, { contentType, bodyAs });
}

function report(session: Session, { idempotencyKey }: SendFlags, accepted: Accepted): void {
  printResult(session, accepted, accepted.id);
  noteWarnings(accepted);
  if (accepted.duplicate && idempotencyKey !== undefined)
    note('An event with this idempotency key was accepted before, so none was added.');
}

async function sendSample(
  session: Session,
  flags: SendFlags,
  id: string,
  name: string | undefined,
): Promise<void> {
  const { client, namespace } = session;
  const { requestBody, requestBodyAs } = await bodyOf(flags);
  if (requestBodyAs === 'query') throw new CliError('A source takes no body as a query.');
  if (requestBody === undefined) throw new CliError("Give the provider's body as --file or --data.");
  const accepted = await client.sendSample({
    namespace,
    id,
    // The event's whole name is what a task's pattern shows, so it will do too.
    type: name?.startsWith(`${id}.`) ? name.slice(id.length + 1) : name,
    requestBody,
    requestBodyAs,
    requestHeaders: flags.header && Object.fromEntries(flags.header.map(headerOf)),
    idempotencyKey: flags.idempotencyKey,
  });
  report(session, flags, accepted);
}

export async function send(session: Session, flags: SendFlags, name: string | undefined): Promise<void> {
  if (flags.source !== undefined) return sendSample(session, flags, flags.source, name);
  const { client, namespace } = session;
  const { task: id, header, delay, debounce, throttle, idempotencyKey } = flags;
  const addressee = id === undefined ? name && { eventPattern: name } : { id, eventPattern: name };
  if (!addressee) throw new CliError("Give the event's name, as in: hookwheel send order.paid");
  const event: EventInput = {
    eventPattern: name,
    ...(await bodyOf(flags)),
    requestHeaders: header && Object.fromEntries(header.map(headerOf)),
    forkId: flags.fork,
    ...(delay !== undefined && { eventDelayValue: delay / SECOND, eventDelayUnit: 'seconds' }),
    ...(debounce !== undefined && { debounce: formatDuration(debounce) }),
    ...(throttle !== undefined && { throttle: formatDuration(throttle) }),
  };
  if (flags.dryRun)
    return dryRun(session, event, id === undefined ? await matchingTasks(session, name ?? '') : [id]);
  report(session, flags, await client.trigger({ namespace, ...event, ...addressee, idempotencyKey }));
}

async function matchingTasks({ client, namespace }: Session, name: string): Promise<string[]> {
  const ids: string[] = [];
  for await (const task of client.fetchTasks({
    namespace,
    limit: LARGEST_PAGE,
    order: 'asc',
  })) {
    if (isFor(task, { eventPattern: name })) ids.push(task.id);
  }
  return ids;
}

async function dryRun(session: Session, event: EventInput, ids: readonly string[]): Promise<void> {
  const { client, namespace } = session;
  const explained = await pLimit(8).map(ids, async (id) => ({
    taskId: id,
    ...(await client.debugCondition({ namespace, id, ...event })),
  }));
  printResult(session, explained, explained.flatMap(explanationLines));
  note(
    ids.length ? 'Nothing was sent.' : `No task in the namespace ${namespace} matches ${event.eventPattern}.`,
  );
}

function explanationLines(explanation: Explanation & { taskId: string }): string[] {
  const { reason, results, requests } = explanation;
  const criteria = results.map(({ passed, path, operator, value, found }) => {
    const criterion = [
      [path].flat().join('.'),
      operator,
      ...(value === undefined ? [] : [stringifyJson(value)]),
    ].join(' ');
    return `${passed ? 'true ' : 'false'} ${criterion} (found ${found.map((each) => stringifyJson(each)).join(', ') || 'nothing'})`;
  });
  const planned = requests.flatMap(({ requestMethod, requestUrl, destination, ...contents }) => [
    destination
      ? `To the destination ${destination}`
      : `${requestMethod} ${requestUrl ?? '(for a consumer to pull)'}`,
    ...indented(fields(contents)),
  ]);
  return [
    `${laneOf(explanation)}: ${reason ?? (requests.length ? 'would fire' : 'its rules return no request')}`,
    ...indented([...criteria, ...planned]),
  ];
}
