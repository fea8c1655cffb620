/** What is declared in a file or in a CDK app. */
import * as z from 'zod';
import { applySchema } from '../../model/contract/declaration-schema.ts';
import { pagingFields } from '../../model/contract/query-fields.ts';
import { partitions } from '../../model/stored/keys.ts';
import type { DestinationRow } from '../../model/stored/rows/declared.ts';
import { apply } from '../declared/apply.ts';
import { listPage } from '../paging.ts';
import { N, route } from '../route.ts';

export const declaredRoutes = [
  route({
    name: 'apply',
    method: 'POST',
    path: `${N}/apply`,
    summary: 'Make the tasks and sources as declared, writing only those that differ',
    access: 'manage',
    problems: { 409: 'Somebody else took one of the ids while the changes were being made.' },
    describedBody: applySchema,
    reply: 'Applied',
    handle: (context, { namespace, body }) => apply(context, namespace, body),
  }),
  route({
    name: 'listDestinations',
    method: 'GET',
    path: `${N}/destinations`,
    summary: 'List the AWS resources that the CDK app lets this namespace deliver to',
    access: 'read',
    query: z.strictObject(pagingFields),
    reply: 'DestinationPage',
    handle(context, { namespace, query }) {
      const partition = partitions.destinations(namespace);
      const listing = { name: partition, streams: [{ partition }] };
      return listPage(
        context,
        listing,
        { order: 'asc', ...query },
        ({ sk: id, managedBy, settings: { type, arn } }: DestinationRow) => ({
          id,
          type,
          arn,
          managedBy,
        }),
      );
    },
  }),
];
