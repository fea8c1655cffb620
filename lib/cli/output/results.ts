/** Prints a result for a person, or with `--json` for a script. */
import type { Listing, Paging } from '../../client/index.ts';
import type { Session } from '../session.ts';
import { type Columns, plural, table } from './layout.ts';
import { note, print, printJson, progress } from './terminal.ts';

export interface LimitFlags {
  readonly limit: number;
  readonly all?: boolean;
}

export const LARGEST_PAGE = 1000;

export function printResult({ json }: Session, value: unknown, forPeople: string | readonly string[]): void {
  if (json) printJson(value);
  else print(forPeople);
}

export async function printList<Item>(
  session: Session,
  { limit, all }: LimitFlags,
  list: { noun: string; owner?: string; columns: Columns<Item>; read: (paging: Paging) => Listing<Item> },
): Promise<void> {
  const wanted = all ? Infinity : limit;
  const items: Item[] = [];
  // One more than is wanted tells whether the list goes on.
  for await (const item of list.read({ limit: Math.min(LARGEST_PAGE, wanted + 1) })) {
    if (items.push(item) > wanted) break;
    if (items.length % LARGEST_PAGE === 0) progress(`Read ${items.length}`);
  }
  const shown = items.slice(0, wanted);
  if (shown.length || session.json) printResult(session, shown, table(shown, list.columns));
  else
    note(
      `No ${plural(list.noun)}${list.owner ? ` of ${list.owner}` : ''} found${list.noun === 'namespace' ? '' : ` in the namespace ${session.namespace}`}.`,
    );
  if (items.length > wanted) note(`There are more than these ${wanted}: raise --limit, or add --all.`);
}
