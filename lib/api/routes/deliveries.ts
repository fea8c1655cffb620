import * as z from 'zod';
import { cancelDelivery } from '../../engine/deliveries/cancel.ts';
import { retryDelivery } from '../../engine/deliveries/retry.ts';
import type { Context } from '../../engine/invocation/context.ts';
import { Problem } from '../../model/contract/errors.ts';
import { identifier } from '../../model/contract/fields.ts';
import { DELIVERY_STATUSES, type DeliveryStatus } from '../../model/contract/status.ts';
import { EVENT_ID } from '../../model/stored/ids.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { actOnIds, bulkFields } from '../bulk.ts';
import { cursorField, forkField, oneOrMore, pagingFields, periodFields } from '../filters.ts';
import { findDelivery } from '../find.ts';
import { deliveryListing } from '../listings.ts';
import { actOnPage, listPage } from '../paging.ts';
import { N, type Route, route } from '../route.ts';
import { deliverySummary, deliveryView } from '../views/delivery.ts';

const filterFields = {
  taskId: identifier.optional(),
  ...forkField,
  eventId: z.string().trim().regex(EVENT_ID, "must be an event's id").optional(),
  status: oneOrMore(DELIVERY_STATUSES).optional(),
  ...periodFields,
};

async function cancel(context: Context, row: DeliveryRow): Promise<DeliveryRow> {
  const cancelled = row.status === 'CANCELLED' ? row : await cancelDelivery(context, row, 'cancelled');
  if (!cancelled) throw new Problem(409, 'This delivery has finished already.');
  return cancelled;
}

interface Action {
  readonly verb: string;
  readonly summary: string;
  /** What a bulk call takes when it names no status. */
  readonly usual: readonly DeliveryStatus[];
  readonly act: (context: Context, row: DeliveryRow) => Promise<DeliveryRow>;
}

function actionRoutes({ verb, summary, usual, act }: Action): Route[] {
  const one = route({
    name: `${verb}Delivery`,
    method: 'POST',
    path: `${N}/deliveries/{id}/${verb}`,
    summary,
    access: 'manage',
    reply: 'Delivery',
    handle: async (context, request) =>
      deliveryView(context, await act(context, await findDelivery(context, request))),
  });
  const many = route({
    name: `${verb}Deliveries`,
    method: 'POST',
    path: `${N}/batch/${verb}`,
    summary: `The same for ids, or for what matches the filters (${usual.join(' and ')} unless status says otherwise)`,
    access: 'manage',
    query: z.strictObject({ ...filterFields, ...cursorField }),
    body: z.strictObject({ ...filterFields, ...bulkFields }),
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
    query: z.strictObject({ ...filterFields, ...pagingFields }),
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
    usual: ['FAILED', 'SKIPPED'],
    act: retryDelivery,
  }),
  ...actionRoutes({
    verb: 'cancel',
    summary: 'Cancel a pending delivery, or make its running attempt the last',
    usual: ['PENDING', 'RUNNING'],
    act: cancel,
  }),
];
