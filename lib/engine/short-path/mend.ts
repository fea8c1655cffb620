/** What a message of the short path owes to an earlier try, whose deliveries may have no other timer. */
import { pages } from '../../aws/query.ts';
import { executionId } from '../../model/stored/ids.ts';
import { keys, namesOfTask, partitions, refOf, SHARDS } from '../../model/stored/keys.ts';
import { AT_ONCE, type DirectMessage } from '../../model/stored/messages.ts';
import type { DeliveryRow } from '../../model/stored/rows/delivery.ts';
import { handle } from '../deliveries/dispatch.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel, settleAll } from '../invocation/parallel.ts';
import { occurrenceUlid } from '../lanes/state.ts';

/** By the message alone, whatever has become of its tasks since. */
async function madeBefore(context: Context, message: DirectMessage): Promise<DeliveryRow[]> {
  if (message.type === 'head') {
    const id = executionId(occurrenceUlid(message.at), { gen: String(message.direct) });
    const row = await context.store.get<DeliveryRow>(keys.delivery(namesOfTask(message.key).namespace, id));
    return row ? [row] : [];
  }
  const { id, event } = message.run;
  const inShard = (shard: string): Promise<DeliveryRow[][]> => {
    const partition = partitions.deliveries(event.namespace, shard);
    return Array.fromAsync(pages<DeliveryRow>(context, { partition, prefix: `dlv_${id}`, limit: 200 }));
  };
  return (await settleAll(SHARDS.map(inShard))).flat(2);
}

/** Looks at each delivery that the message has made, as if that delivery's own message had come. */
export async function mend(context: Context, message: DirectMessage): Promise<void> {
  await inParallel(await madeBefore(context, message), (row) =>
    handle(context, { type: 'delivery', lane: refOf(row), id: row.sk, at: AT_ONCE }),
  );
}
