/** The delivery function's two queues: sending and retrying, and the short path. */
import type { DeliveriesMessage, DirectMessage } from '../model/stored/messages.ts';
import { handle } from './deliveries/dispatch.ts';
import { consumerOf } from './invocation/messages.ts';
import { finishShares } from './line/share.ts';
import { serveDirect } from './short-path/serve.ts';

export const deliveriesConsumer = consumerOf<DeliveriesMessage | DirectMessage>(async (context, message) => {
  try {
    if (message.type === 'event' || message.type === 'head') await serveDirect(context, message);
    else await handle(context, message);
  } finally {
    await finishShares(context);
  }
});
