import * as z from 'zod';
import { cancelDelivery } from '../../engine/deliveries/cancel.ts';
import { retryDelivery } from '../../engine/deliveries/retry.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { retryFields } from '../../model/contract/call-schemas.ts';
import { Problem } from '../../model/contract/errors.ts';
import { deliveryFilters } from '../../model/contract/filter-schema.ts';
import { cursorField, pagingFields, selectionFields } from '../../model/contract/query-fields.ts';
import type { Reply } from '../../model/contract/replies.ts';
import type { DeliveryStatus } from '../../model/contract/status.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { actOnIds, changesUnlessRefused } from '../bulk.ts';
import { deliveryListing } from '../delivery-listings.ts';
import { findDelivery } from '../find.ts';
import { actOnPage, listPage } from '../paging.ts';
import { N, route } from '../route.ts';
import { deliverySummary, deliveryView } from '../views/delivery.ts';

async function cancel(context: Context, row: DeliveryRow): Promise<DeliveryRow> {
  const cancelled = row.status === 'CANCELLED' ? row : await cancelDelivery(context, row, 'cancelled');
  if (!cancelled) throw new Problem(409, 'This delivery has finished already.');
  return cancelled;
}

type Act = (row: DeliveryRow) => Promise<DeliveryRow>;

const bulkQuery = z.strictObject({ ...deliveryFilters, ...cursorField });
const bulkBody = z.strictObject({ ...deliveryFilters, ...selectionFields });

/** `usual` is what it takes when the filters name no status. */
async function actOnMany(
  context: Context,
  namespace: string,
  { ids, ...filters }: z.output<typeof bulkBody>,
  { usual, act }: { readonly usual: readonly DeliveryStatus[]; readonly act: Act },
): Promise<Reply<'Progress'>> {
  if (ids)
    return actOnIds(context, { ids, ...filters }, async (id) =>
      act(await findDelivery(context, { namespace, id })),
    );
  const listing = await deliveryListing(context, namespace, { status: usual, ...filters });
  return actOnPage(context, listing, filters, (row) => changesUnlessRefused(row, act(row)));
}

export const deliveryRoutes = [
  route({
    name: 'listDeliveries',
    method: 'GET',
    path: `${N}/deliveries`,
    summary: "List the namespace's deliveries",
    access: 'read',
    query: z.strictObject({ ...deliveryFilters, ...pagingFields }),
    reply: 'DeliveryPage',
    handle: async (context, { namespace, query }) =>
      listPage(context, await deliveryListing(context, namespace, query), query, (row) =>
        deliverySummary(context, row),
      ),
  }),
  route({
    name: 'getDelivery',
    method: 'GET',
    path: `${N}/deliveries/{id}`,
    summary: 'Read a delivery with its request and attempts',
    access: 'read',
    reply: 'Delivery',
    handle: async (context, request) => deliveryView(context, await findDelivery(context, request)),
  }),
  route({
    name: 'retryDelivery',
    method: 'POST',
    path: `${N}/deliveries/{id}/retry`,
    summary:
      'Send a finished delivery again, with the same id and fresh retries, or with now a pending one at once',
    problems: { 409: 'The delivery has not finished, or its task is disabled or deleted.' },
    access: 'manage',
    query: z.strictObject(retryFields),
    body: z.strictObject(retryFields),
    reply: 'Delivery',
    async handle(context, request) {
      const { now } = { ...request.query, ...request.body };
      return deliveryView(
        context,
        await retryDelivery(context, await findDelivery(context, request), now ?? false),
      );
    },
  }),
  route({
    name: 'retryDeliveries',
    method: 'POST',
    path: `${N}/batch/retry`,
    summary:
      'Retry the ids given, or what matches the filters (FAILED and SKIPPED, and with now PENDING, unless status says otherwise)',
    access: 'manage',
    query: bulkQuery.extend(retryFields),
    body: bulkBody.extend(retryFields),
    reply: 'Progress',
    handle(context, { namespace, query, body }) {
      const { now, ...selection } = { ...query, ...body };
      return actOnMany(context, namespace, selection, {
        usual: now ? ['FAILED', 'SKIPPED', 'PENDING'] : ['FAILED', 'SKIPPED'],
        act: (row) => retryDelivery(context, row, now ?? false),
      });
    },
  }),
  route({
    name: 'cancelDelivery',
    method: 'POST',
    path: `${N}/deliveries/{id}/cancel`,
    summary: 'Cancel a pending delivery, or make its running attempt the last',
    problems: { 409: 'The delivery has finished already.' },
    access: 'manage',
    reply: 'Delivery',
    handle: async (context, request) =>
      deliveryView(context, await cancel(context, await findDelivery(context, request))),
  }),
  route({
    name: 'cancelDeliveries',
    method: 'POST',
    path: `${N}/batch/cancel`,
    summary:
      'Cancel the ids given, or what matches the filters (PENDING and RUNNING unless status says otherwise)',
    access: 'manage',
    query: bulkQuery,
    body: bulkBody,
    reply: 'Progress',
    handle: (context, { namespace, query, body }) =>
      actOnMany(
        context,
        namespace,
        { ...query, ...body },
        { usual: ['PENDING', 'RUNNING'], act: (row) => cancel(context, row) },
      ),
  }),
];
