import type { Bulk, ItemResult } from '../../client/index.ts';
import { CliError } from '../exit.ts';
import { counted } from '../output/layout.ts';
import { printResult } from '../output/results.ts';
import { type Confirmable, confirm, noteSome, progress } from '../output/terminal.ts';
import { reportFailure, type Session } from '../session.ts';
import { type Advice, adviceOf } from './obstacles.ts';

export interface BulkFlags extends Confirmable {
  readonly all?: boolean;
}

/** Something that a change did not do. */
export interface Left extends Advice {
  readonly count: number;
}

interface Change {
  readonly verb: string;
  /** "Retried". */
  readonly done: string;
  readonly noun: string;
  /** Such as "FAILED or SKIPPED". */
  readonly kind?: string;
  readonly ids: readonly string[];
  readonly filters: Readonly<Record<string, unknown>>;
  readonly start: (ids: readonly string[] | undefined) => Bulk;
  /** Runs before the change. What it answers runs afterwards, with how many were changed. */
  readonly survey?: () => Promise<(count: number) => Promise<Left[]>>;
}

/** Acts on ids, or on what matches the filters, or with `--all` on everything. */
export async function changeInBulk(session: Session, flags: BulkFlags, change: Change): Promise<void> {
  const { verb, done, noun, kind, ids } = change;
  const filters = Object.entries(change.filters).filter(([, value]) => value !== undefined);
  const selectsMany = filters.length > 0 || Boolean(flags.all);
  if (ids.length && selectsMany) throw new CliError('Give either ids or filters and --all, not both.');
  if (!ids.length && !selectsMany) throw new CliError(`Say what to ${verb}: give ids, a filter or --all.`);
  const matching = filters.length
    ? ` with ${filters.map(([name, value]) => `${name} ${String(value)}`).join(', ')}`
    : '';
  const what = ids.length ? counted(ids.length, noun) : `every ${kind ? `${kind} ` : ''}${noun}${matching}`;
  if (ids.length !== 1) await confirm(flags, `${verb} ${what} in the namespace ${session.namespace}`);
  const findLeft = await change.survey?.();
  let count = 0;
  const refused: ItemResult[] = [];
  try {
    for await (const step of change.start(ids.length ? ids : undefined)) {
      count += step.count;
      refused.push(...(step.items ?? []).filter(({ error }) => error));
      progress(`${done} ${count}`);
    }
  } catch (error) {
    if (count) reportFailure(`Stopped after at least ${counted(count, noun)}.`);
    throw error;
  }
  for (const { id, error } of refused) reportFailure(`${id}: ${error?.detail}`);
  const left = await findLeft?.(count).catch((error: unknown) => {
    reportFailure(`${done} ${counted(count, noun)}, but cannot tell what is left.`);
    throw error;
  });
  printResult(session, { count, refused, ...(left?.length && { left }) }, `${done} ${counted(count, noun)}.`);
  noteSome((left ?? []).map(adviceOf));
}
