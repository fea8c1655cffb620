/** What an execution will send. Rules need not give the same answer twice, so theirs is stored once. */
import { loadBody, renewObject, storeBody } from '../../aws/bodies.ts';
import { ttlAt } from '../../aws/items.ts';
import { ruleNames } from '../../model/contract/definition.ts';
import { BadValue } from '../../model/contract/errors.ts';
import { maskUrl } from '../../model/data/mask.ts';
import { timeOfId } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import { decodeRecord, encodeRecord } from '../../model/stored/messages.ts';
import type { Payload } from '../../model/stored/rows/delivery.ts';
import type { PlanRow } from '../../model/stored/rows/execution.ts';
import { DAY } from '../../model/time/duration.ts';
import type { OpenEvent } from '../events/open.ts';
import { type Context, isRetry } from '../invocation/context.ts';
import { inParallel } from '../invocation/parallel.ts';
import type { Lane } from '../lanes/lane.ts';
import { type Draft, type Drafted, encodeDraft, firstDraft, storedType } from './draft.ts';

/** Longer than SQS keeps a message that could ask for it again. */
const KEPT_MS = 15 * DAY;

export interface Failure {
  readonly error: string;
}

export type Plan = ({ readonly payloads: readonly Payload[] } & Pick<Drafted, 'emptiedBy'>) | Failure;

export function rulesOf({ settings }: Lane, event: OpenEvent | undefined): string[] {
  return ruleNames(event?.options.ruleId ?? settings.ruleId);
}

/** Throws a BadValue where a rule fails. */
export async function draftsOf(context: Context, lane: Lane, event: OpenEvent | undefined): Promise<Drafted> {
  const first = await firstDraft(lane.settings, event);
  const names = rulesOf(lane, event);
  if (!names.length) return { drafts: [first] };
  const { applyRules } = await import('./rules/chain.ts');
  return applyRules(context, { lane, event, names }, first);
}

async function contentOf(context: Context, { settings, ref }: Lane, draft: Draft): Promise<Partial<Payload>> {
  if ('value' in draft.body) {
    const { bytes, ...encoded } = await encodeDraft(settings, draft);
    return { ...encoded, body: bytes && (await storeBody(context, ref.namespace, bytes)) };
  }
  const { id, body } = draft.body.of.stored;
  if (typeof body === 'string' && context.clock.now() - timeOfId(id) > DAY) await renewObject(context, body);
  return { contentType: storedType(settings, draft, draft.body.of), body };
}

async function payloadOf(context: Context, lane: Lane, draft: Draft): Promise<Payload> {
  const overrides = JSON.stringify(draft.overrides);
  const { destination, requestUrl } = lane.settings;
  const url = destination === undefined ? (draft.overrides.requestUrl ?? requestUrl) : undefined;
  return {
    method: draft.method,
    ...(await contentOf(context, lane, draft)),
    overrides:
      overrides === '{}' ? undefined : await storeBody(context, lane.ref.namespace, Buffer.from(overrides)),
    url: url && maskUrl(url),
    destination,
  };
}

async function makePlan(context: Context, lane: Lane, event: OpenEvent | undefined): Promise<Plan> {
  try {
    const { drafts, emptiedBy } = await draftsOf(context, lane, event);
    return { payloads: await inParallel(drafts, (draft) => payloadOf(context, lane, draft)), emptiedBy };
  } catch (error) {
    if (error instanceof BadValue) return { error: error.message };
    throw error;
  }
}

export async function planOf(
  context: Context,
  lane: Lane,
  { id, event, round }: { id: string; event: OpenEvent | undefined; round: number },
): Promise<{ plan: Plan; stored?: 'now' | 'before' }> {
  const { namespace } = lane.ref;
  const key = keys.plan(namespace, id, round);
  const ruled = rulesOf(lane, event).length > 0;
  for (;;) {
    // The task may have had rules when this message was first tried.
    const row = ruled || isRetry(context) ? await context.store.get<PlanRow>(key) : undefined;
    if (row)
      return { plan: decodeRecord((await loadBody(context, row.plan)).toString()) as Plan, stored: 'before' };
    const plan = await makePlan(context, lane, event);
    if (!ruled) return { plan };
    const body = await storeBody(context, namespace, Buffer.from(encodeRecord(plan)));
    const fresh: PlanRow = { ...key, plan: body, ttl: ttlAt(context.clock.now() + KEPT_MS) };
    if (await context.store.save(undefined, fresh)) return { plan, stored: 'now' };
  }
}
