import { pages } from '../../aws/query.ts';
import { keys } from '../../model/stored/keys.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import type { Context } from '../invocation/context.ts';

/** An execution's deliveries, a page at a time. Their ids start with its own. */
export function deliveriesOf(context: Context, namespace: string, id: string): AsyncGenerator<DeliveryRow[]> {
  return pages<DeliveryRow>(context, { partition: keys.delivery(namespace, id).pk, prefix: id, limit: 200 });
}
