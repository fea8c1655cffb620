/** One firing of a lane. Its id comes from its cause, so doing it again makes nothing new. */
import { needsSlot } from '../../model/contract/definition.ts';
import { executionId } from '../../model/stored/ids.ts';
import type { Payload } from '../../model/stored/rows/delivery.ts';
import { SECOND } from '../../model/time/duration.ts';
import { inWindow } from '../../model/time/schedule.ts';
import { createDelivery, type Execution } from '../deliveries/create.ts';
import type { OpenEvent } from '../events/open.ts';
import type { Context } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import type { Lane } from '../lanes/lane.ts';
import { admit, completeExecution, hasStarted } from './admission.ts';
import { type Failure, planOf, rulesOf } from './plan.ts';

/** What was due just inside `noAfter` may start this much after it. */
const LATENESS_MS = 2 * SECOND;

export interface Cause {
  /** A ULID of `at`, which is when the execution was due. */
  readonly ulid: string;
  readonly at: number;
  readonly event?: OpenEvent;
  /** Runs once the execution is certain, and before any of its deliveries exists. */
  readonly before?: (() => Promise<void>) | undefined;
}

/** Answers the execution's id, or undefined if the lane's window or `repeatMax` rules it out. */
export async function execute(context: Context, known: Lane, cause: Cause): Promise<string | undefined> {
  const { at, event } = cause;
  const now = context.clock.now();
  const id = executionId(cause.ulid, known.ref);
  if (!inWindow(known.settings, at)) return undefined;
  const tooLate = !inWindow(known.settings, Math.max(at, now - LATENESS_MS));
  // One that started in time and was interrupted is finished, or some of a rule's requests would be missing.
  if (tooLate && !(await hasStarted(context, known, id))) return undefined;
  // No message leads back to an occurrence once the schedule has moved, and rules can leave one half made.
  const admitted = await admit(context, known, id, !event && rulesOf(known, event).length > 0);
  if (!admitted) return undefined;
  await cause.before?.();

  const { plan, stored } = await planOf(context, known, { id, event, round: 0 });
  // Where nothing makes the delivery wait, its first attempt counts the execution, which saves a write.
  const prompt =
    !stored && !needsSlot(known.settings) && !known.settings.pull && !known.halted && 'payloads' in plan;
  const execution: Execution = {
    id,
    lane: known,
    event: event?.stored,
    dueAt: Math.min(at, now),
    uncounted: prompt,
  };
  const requests: readonly (Payload | Failure)[] = 'payloads' in plan ? plan.payloads : [plan];
  const created = await inParallel(requests, (request, index) =>
    createDelivery(context, execution, request, index),
  );
  if (!prompt && (created[0] ?? stored === 'now'))
    context.tally.execution(known.ref, event ? 'EVENT' : 'SCHEDULED', now);
  await completeExecution(context, admitted, id, event && at);
  return id;
}
