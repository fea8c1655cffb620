/** The one call after an outage. */
import * as z from 'zod';
import { retryDelivery } from '../../engine/deliveries/retry.ts';
import type { Lane } from '../../engine/lanes/lane.ts';
import { recover } from '../../engine/lanes/lifecycle.ts';
import { recoverFields } from '../../model/contract/call-schemas.ts';
import { Problem } from '../../model/contract/errors.ts';
import { forkField } from '../../model/contract/request-schema.ts';
import { changesUnlessRefused } from '../bulk.ts';
import { unsentListing } from '../delivery-listings.ts';
import { findLane } from '../find.ts';
import { actOnPage } from '../paging.ts';
import { N, route } from '../route.ts';

function refuseIfStopped({ disabled, paused, fork, state }: Lane): void {
  const nameOf = (isOwn: unknown): string => (!fork ? 'This task' : isOwn ? 'This fork' : "This fork's task");
  if (disabled) throw new Problem(409, `${nameOf(state.disabled)} is disabled; enable it first.`);
  if (paused) throw new Problem(409, `${nameOf(state.pausedAt)} is paused; resume it first.`);
}

export const recoverRoute = route({
  name: 'recoverTask',
  method: 'POST',
  path: `${N}/tasks/{id}/recover`,
  summary:
    'End a halt, close the breaker, and send what has failed, was skipped or is backing off, oldest first',
  access: 'manage',
  problems: { 409: 'The task is paused or disabled.' },
  query: z.strictObject({ ...forkField, ...recoverFields }),
  body: z.strictObject(recoverFields),
  reply: 'Progress',
  async handle(context, request) {
    const { forkId, from, cursor } = { ...request.query, ...request.body };
    const lane = await findLane(context, request, forkId);
    refuseIfStopped(lane);
    // A halt or an opening since the first call is news of the receiver, and stands.
    if (!cursor) await recover(context, lane);
    return actOnPage(context, unsentListing(lane, from), { cursor }, (row) =>
      changesUnlessRefused(row, retryDelivery(context, row, true)),
    );
  },
});
