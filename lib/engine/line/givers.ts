/** Whose turn it is to give a delivery to a consumer or a probe. */
import { timeOfPrefix } from '../../model/stored/ids.ts';
import { refOf } from '../../model/stored/keys.ts';
import type { LaneRef } from '../../model/stored/rows/lane.ts';
import type { OfferRow } from '../../model/stored/rows/slot.ts';
import type { Context } from '../invocation/context.ts';
import { readFront } from './entries.ts';
import { readOffers } from './offers.ts';

/** A lane that may have something to give. The task's own has no offer. */
export interface Giver {
  readonly ref: LaneRef;
  readonly since: number;
  readonly offer?: OfferRow;
}

/** A task and its listed forks, in the order of their turns. */
export async function readGivers(
  context: Context,
  task: LaneRef,
): Promise<{ givers: Giver[]; complete: boolean }> {
  const { offers, complete } = await readOffers(context, task);
  const givers: Giver[] = offers.map((offer) => ({ ref: refOf(offer), since: offer.since, offer }));
  const [oldest] = (await readFront(context, task, 1)).entries;
  if (oldest) givers.push({ ref: task, since: timeOfPrefix(oldest.sk) });
  return { givers: givers.sort((a, b) => a.since - b.since), complete };
}
