import type { Destination } from '../../client/index.ts';
import type { Columns } from '../output/layout.ts';
import { type LimitFlags, printList } from '../output/results.ts';
import { addedLater, type Session } from '../session.ts';

const COLUMNS: Columns<Destination> = {
  ID: ({ id }) => id,
  TYPE: ({ type }) => type,
  ARN: ({ arn }) => arn,
};

export function list(session: Session, flags: LimitFlags): Promise<void> {
  const { client, namespace } = session;
  return printList(session, flags, {
    noun: 'destination',
    columns: COLUMNS,
    read: (paging) => client.fetchDestinations({ namespace, ...paging }),
  }).catch(addedLater('destinations'));
}
