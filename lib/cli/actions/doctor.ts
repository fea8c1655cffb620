import { type HookwheelClient, type Page, PermissionError } from '../../client/index.ts';
import { DAY, MINUTE, SECOND } from '../../model/time/duration.ts';
import { laneOf } from '../output/delivery.ts';
import { type Finding, Findings } from '../output/findings.ts';
import { counted } from '../output/layout.ts';
import { clockOffsetMs } from '../server-clock.ts';
import type { Session } from '../session.ts';

type Verdict = Omit<Finding, 'check'>;

const LOOKED_AT = 200;
const OVERDUE_MS = 5 * MINUTE;
/** Verification allows this much between a webhook's timestamp and the receiver's clock. */
const SIGNATURE_TOLERANCE_MS = 5 * MINUTE;

const ok = (detail: string): Verdict => ({ result: 'ok', detail });
const warn = (detail: string): Verdict => ({ result: 'warn', detail });
const fail = (detail: string): Verdict => ({ result: 'fail', detail });

function connection({ url }: HookwheelClient): Verdict {
  const isExposed = /^http:\/\/(?!(localhost|127(\.\d+){3}|\[::1\])(:|\/|$))/.test(url);
  return isExposed ? warn(`${url} is plain HTTP, so the key travels unencrypted`) : ok(`${url} answers`);
}

function clock(offsetMs: number): Verdict {
  const apart = Math.abs(offsetMs);
  if (apart < 30 * SECOND) return ok("This machine's clock agrees with the API's");
  const detail = `This machine's clock is ${Math.round(apart / SECOND)} s ${offsetMs > 0 ? 'behind' : 'ahead of'} the API's`;
  return apart < SIGNATURE_TOLERANCE_MS ? warn(detail) : fail(`${detail}, so webhooks do not verify here`);
}

/** Undefined if the key may read the namespace. */
async function refusalOf(read: Promise<unknown>): Promise<string | undefined> {
  try {
    await read;
    return undefined;
  } catch (error) {
    if (error instanceof PermissionError) return error.message;
    throw error;
  }
}

function named(ids: readonly string[]): string {
  const distinct = [...new Set(ids)];
  return distinct.slice(0, 5).join(', ') + (distinct.length > 5 ? ', …' : '');
}

function amount({ items, cursor }: Page<unknown>, noun: string): string {
  return `${cursor ? 'Over ' : ''}${counted(items.length, noun)}`;
}

async function tasks({ client, namespace }: Session): Promise<Verdict> {
  const filters = { namespace, status: 'MAX-ERRORS-REACHED', limit: LOOKED_AT } as const;
  const [own, forks] = await Promise.all([client.fetchTasks(filters), client.fetchForks(filters)]);
  const halted = [...own.items, ...forks.items].map(({ id, forkId }) => laneOf({ taskId: id, forkId }));
  const amounts = [own.items.length && amount(own, 'task'), forks.items.length && amount(forks, 'fork')];
  if (halted.length)
    return fail(
      `${amounts.filter(Boolean).join(' and ')} in MAX-ERRORS-REACHED (${named(halted)}): fix the receiver, then "tasks enable" and "deliveries retry"`,
    );
  const { items } = await client.fetchTasks({ namespace, limit: 1 });
  return items.length ? ok('None has stopped on errors') : warn(`The namespace ${namespace} has no tasks`);
}

async function failures({ client, namespace }: Session, now: number): Promise<Verdict> {
  const failed = await client.fetchLogs({
    namespace,
    status: 'FAILED',
    from: new Date(now - DAY),
    limit: LOOKED_AT,
  });
  if (!failed.items.length) return ok('No delivery from the last day has failed');
  return warn(
    `${amount(failed, 'delivery')} from the last day failed (${named(failed.items.map(({ taskId }) => taskId))}): see "deliveries list --status failed"`,
  );
}

async function backlog({ client, namespace }: Session, now: number): Promise<Verdict> {
  const { items } = await client.fetchLogs({ namespace, status: 'PENDING', order: 'asc', limit: LOOKED_AT });
  const overdue = items.filter(({ dueAt, createdAt }) => Date.parse(dueAt ?? createdAt) < now - OVERDUE_MS);
  if (!overdue.length) return ok('The oldest pending deliveries are on time');
  return warn(
    `Deliveries of ${named(overdue.map(({ taskId }) => taskId))} are over 5 minutes late: look for an absent consumer, a tight concurrency or rateLimit, or an alarm`,
  );
}

async function sources({ client, namespace }: Session, now: number): Promise<Verdict> {
  const rejections: string[] = [];
  for await (const { id, lastRejection: last, updatedAt } of client.fetchSources({ namespace })) {
    if (last && last.at >= updatedAt && Date.parse(last.at) > now - DAY)
      rejections.push(`${id} (${last.reason})`);
  }
  return rejections.length
    ? warn(`Requests were rejected in the last day by ${named(rejections)}`)
    : ok('None has rejected a request in the last day');
}

export async function doctor(session: Session): Promise<void> {
  const { client, namespace } = session;
  const findings = new Findings(session);
  const offsetMs = await clockOffsetMs(client);
  findings.add({ check: 'connection', ...connection(client) });
  findings.add({ check: 'clock', ...clock(offsetMs) });
  const notRoot = await refusalOf(client.fetchNamespaces({ limit: 1 }));
  const refusal = notRoot && (await refusalOf(client.fetchTasks({ namespace, limit: 1 })));
  if (refusal)
    findings.add({
      check: 'key',
      ...warn(`It is valid, but cannot read the namespace ${namespace}. ${refusal}`),
    });
  else {
    findings.add({
      check: 'key',
      ...ok(notRoot ? `A manage key of the namespace ${namespace}` : 'The root key'),
    });
    for (const [check, run] of Object.entries({ tasks, failures, backlog, sources }))
      findings.add({ check, ...(await run(session, Date.now() + offsetMs)) });
  }
  findings.finish();
}
