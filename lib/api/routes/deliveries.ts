import * as z from 'zod';
import { cancelDelivery } from '../../engine/deliveries/cancel.ts';
import { retryDelivery } from '../../engine/deliveries/retry.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { Problem } from '../../model/contract/errors.ts';
import { deliveryFilters } from '../../model/contract/filter-schema.ts';
import { cursorField, pagingFields, selectionFields } from '../../model/contract/query-fields.ts';
import type { DeliveryStatus } from '../../model/contract/status.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { actOnIds } from '../bulk.ts';
import { findDelivery } from '../find.ts';
import { deliveryListing } from '../listings.ts';
import { actOnPage, listPage } from '../paging.ts';
import { N, type Route, route } from '../route.ts';
import { deliverySummary, deliveryView } from '../views/delivery.ts';

async function cancel(context: Context, row: DeliveryRow): Promise<DeliveryRow> {
  const cancelled = row.status === 'CANCELLED' ? row : await cancelDelivery(context, row, 'cancelled');
  if (!cancelled) throw new Problem(409, 'This delivery has finished already.');
  return cancelled;
}

interface Action {
  readonly verb: string;
  readonly summary: string;
  /** When one delivery is refused with a 409. */
  readonly conflict: string;
  /** What a bulk call takes when it names no status. */
  readonly usual: readonly DeliveryStatus[];
  readonly act: (context: Context, row: DeliveryRow) => Promise<DeliveryRow>;
}

function actionRoutes({ verb, summary, conflict, usual, act }: Action): Route[] {
  const one = route({
    name: `${verb}Delivery`,
    method: 'POST',
    path: `${N}/deliveries/{id}/${verb}`,
    summary,
    problems: { 409: conflict },
    access: 'manage',
    reply: 'Delivery',
    handle: async (context, request) =>
      deliveryView(context, await act(context, await findDelivery(context, request))),
  });
  const many = route({
    name: `${verb}Deliveries`,
    method: 'POST',
    path: `${N}/batch/${verb}`,
    summary: `${verb === 'retry' ? 'Retry' : 'Cancel'} the ids given, or what matches the filters (${usual.join(' and ')} unless status says otherwise)`,
    access: 'manage',
    query: z.strictObject({ ...deliveryFilters, ...cursorField }),
    body: z.strictObject({ ...deliveryFilters, ...selectionFields }),
    reply: 'Progress',
    handle(context, { namespace, query, body }) {
      const { ids, ...filters } = { ...query, ...body };
      if (ids)
        return actOnIds(context, { ids, ...filters }, async (id) =>
          act(context, await findDelivery(context, { namespace, id })),
        );
      return actOnPage(
        context,
        deliveryListing(namespace, { status: usual, ...filters }),
        filters,
        async (row) => {
          try {
            return (await act(context, row)) !== row;
          } catch (error) {
            if (error instanceof Problem) return false;
            throw error;
          }
        },
      );
    },
  });
  return [one, many];
}

export const deliveryRoutes = [
  route({
    name: 'listDeliveries',
    method: 'GET',
    path: `${N}/deliveries`,
    summary: "List the namespace's deliveries",
    access: 'manage',
    query: z.strictObject({ ...deliveryFilters, ...pagingFields }),
    reply: 'DeliveryPage',
    handle: (context, { namespace, query }) =>
      listPage(context, deliveryListing(namespace, query), query, deliverySummary),
  }),
  route({
    name: 'getDelivery',
    method: 'GET',
    path: `${N}/deliveries/{id}`,
    summary: 'Read a delivery with its request and attempts',
    access: 'manage',
    reply: 'Delivery',
    handle: async (context, request) => deliveryView(context, await findDelivery(context, request)),
  }),
  ...actionRoutes({
    verb: 'retry',
    summary: 'Send a finished delivery again, with the same id and fresh retries',
    conflict: 'The delivery has not finished, or its task is disabled or deleted.',
    usual: ['FAILED', 'SKIPPED'],
    act: retryDelivery,
  }),
  ...actionRoutes({
    verb: 'cancel',
    summary: 'Cancel a pending delivery, or make its running attempt the last',
    conflict: 'The delivery has finished already.',
    usual: ['PENDING', 'RUNNING'],
    act: cancel,
  }),
];
