/** A caller that stands in for a shop's receivers, so that the sample has real-looking URLs and calls none. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller, CallerResponse } from '../../../lib/model/contract/plugins.ts';

const USUAL_MS: Record<string, number> = { fulfilment: 70, invoices: 130, 'crm-sync': 190, deploy: 240 };

function reply(status: number, body: object): CallerResponse {
  const headers = { 'content-type': 'application/json', 'x-request-id': crypto.randomUUID().slice(0, 13) };
  return { status, headers, body: JSON.stringify(body) };
}

/** An event's `mood` header says how its receivers are feeling. */
const caller: Caller = async ({ taskId, headers }) => {
  const mood = headers['x-mood'] ?? '';
  await sleep((USUAL_MS[taskId] ?? 35) * (0.6 + Math.random() ** 3) * (mood === 'slow' ? 2.5 : 1));
  if (mood === 'outage' && taskId === 'crm-sync') return reply(503, { error: 'upstream is in maintenance' });
  if (mood === 'outage' && taskId === 'warehouse') return reply(401, { error: 'the token has expired' });
  if (mood === 'flaky' && taskId === 'fulfilment' && Number(headers['hookwheel-attempt']) < 3)
    return reply(502, { error: 'bad gateway' });
  if (mood === 'refused' && taskId === 'fulfilment') return reply(422, { error: 'unknown postcode' });
  return reply(200, { ok: true });
};

export default caller;
