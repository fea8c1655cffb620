/** Sends the deliveries that trigger's steps make, in the invocation that runs those steps. */
import type { SecretRow } from '../../model/stored/rows/access.ts';
import { dispatchNew } from '../deliveries/dispatch.ts';
import type { Context, MakeDelivery } from '../invocation/context.ts';
import { settleAll } from '../invocation/parallel.ts';
import type { Lane } from '../lanes/lane.ts';

/** What has been read for the steps, and serves the attempts too. */
interface Known {
  readonly tasks: readonly Lane[];
  readonly secret: SecretRow | undefined;
}

/** The steps go on as soon as a delivery is stored, so that no trace or schedule waits for a receiver. */
export async function carrying(
  context: Context,
  { tasks, secret }: Known,
  steps: (carrier: Context) => Promise<void>,
): Promise<void> {
  const sendings: Promise<void>[] = [];
  const carry: Context['carry'] = async (row, store) => {
    const lane = tasks.find(({ ref }) => ref.gen === row.gen);
    if (!lane) return undefined;
    const made = Promise.withResolvers<boolean>();
    const make: MakeDelivery = async (first) => {
      const saved = await store(first);
      made.resolve(saved !== undefined);
      return saved;
    };
    const sending = dispatchNew(context, { row, lane, secret, make });
    sendings.push(sending);
    return Promise.race([made.promise, sending.then(() => undefined)]);
  };
  const done = steps({ ...context, carry });
  await Promise.allSettled([done]);
  await settleAll([done, ...sendings]);
}
