/** Plays a day of the shop's life into a stack whose clock starts that far in the past. */
import { HookwheelClient } from '../../../lib/client/index.ts';
import type { LocalStack } from '../../../lib/local/index.ts';
import { HOUR, MINUTE } from '../../../lib/model/time/duration.ts';
import { eventually } from '../../support/wait.ts';
import { shopEvent, SOURCES, TASKS, TOKEN } from './shop.ts';

export const NAMESPACE = 'shop';
export const SEEDED_MS = 23 * HOUR;

/** Events in each hour, oldest first. */
const TRAFFIC = [14, 17, 15, 12, 9, 6, 4, 3, 3, 4, 6, 9, 13, 17, 20, 22, 19, 21, 24, 22, 20, 23, 21, 18];
const SLOW_HOURS = [15, 16];
const OUTAGE_HOUR = 22;

function moodOf(hour: number, number: number): string | undefined {
  if (hour >= OUTAGE_HOUR) return 'outage';
  if (SLOW_HOURS.includes(hour)) return number % 11 === 4 ? 'refused' : 'slow';
  return undefined;
}

/** Gives the id of an event with a trace worth showing. */
export async function seed(stack: LocalStack): Promise<string> {
  const client = new HookwheelClient(stack);
  const namespace = NAMESPACE;
  const settled = (): Promise<void> =>
    eventually(async () => {
      const { items } = await client.fetchLogs({ namespace, status: ['PENDING', 'RUNNING'], limit: 1000 });
      const isSoon = (dueAt: string | null): boolean =>
        dueAt !== null && Date.parse(dueAt) < Date.now() + 2000;
      const isBusy = items.some(
        ({ status, waitingFor, dueAt }) =>
          status === 'RUNNING' || waitingFor === 'SLOT' || (waitingFor !== 'BREAKER' && isSoon(dueAt)),
      );
      if (isBusy) throw new Error('Deliveries are still under way');
    });
  const send = async (events: ReturnType<typeof shopEvent>[]): Promise<string> => {
    const { items } = await client.sendEvents({ namespace, events });
    const id = items.at(-1)?.id ?? '';
    await eventually(async () => {
      if (!(await client.getTrace({ namespace, id })).processed) throw new Error('Events are still queued');
    });
    await settled();
    return id;
  };

  for (const [id, source] of Object.entries(SOURCES)) await client.putSource({ namespace, id, ...source });
  for (const [id, task] of Object.entries(TASKS)) await client.putTask({ namespace, id, ...task });
  await client.createKey({ namespace, role: 'send', description: 'Storefront' });
  await client.createKey({ namespace, role: 'read', description: 'Support team', expiresIn: '30d' });

  let number = 0;
  for (const [hour, count] of TRAFFIC.entries()) {
    if (hour > 0) await stack.advanceClock(hour === TRAFFIC.length - 1 ? HOUR - MINUTE : HOUR);
    const invoice = { type: hour % 5 ? 'invoice.paid' : 'invoice.payment_failed', id: `in_${7300 + hour}` };
    const headers = { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json' };
    await client.sendToSource({ namespace, id: 'billing', headers, body: JSON.stringify(invoice) });
    await send(Array.from({ length: count }, () => shopEvent(++number, moodOf(hour, number))));
  }
  await stack.advanceClock(MINUTE);

  const forged = { headers: { 'x-hub-signature-256': 'sha256=00', 'x-github-event': 'push' }, body: '{}' };
  await client.sendToSource({ namespace, id: 'github', ...forged }).catch(() => undefined);
  await send([shopEvent(++number, undefined, 'cart.updated')]);
  return send([shopEvent(7 * 60, 'flaky', 'order.paid')]);
}
