/** What the lists of the logs share. */
import { HIGHEST } from '../aws/query.ts';
import { invalidField } from '../model/contract/errors.ts';
import { timePrefix } from '../model/stored/ids.ts';

/** The ids with this prefix that were made in a period, both ends included. */
export function idRange(
  prefix: string,
  { from = 0, to }: { from?: number | undefined; to?: number | undefined },
): [string, string] {
  if (to !== undefined && to < from) throw invalidField('to', 'must not be before from');
  return [prefix + timePrefix(from), prefix + (to === undefined ? '' : timePrefix(to)) + HIGHEST];
}
