import { createHash } from 'node:crypto';
import { listed, putTask, reads, send } from '../fixtures/steps.ts';
import { expect, test } from '../support/index.ts';

/** `a` and `b` in no order, which the costly pattern cannot get through. */
const NOISE = [...createHash('shake256', { outputLength: 400_000 }).digest()]
  .map((byte) => 'ab'[byte % 2])
  .join('');
const matching = (value: string) => ({ conditionFilter: { path: 'x', operator: 'MATCHES-REGEX', value } });

test('a condition over its budget fails a delivery, which a retry sends only if it passes', async ({
  api,
  receiver,
}) => {
  await putTask(api, receiver, 't', { ...matching('a.{900}[cd]\\b'), repeatMax: 1 });
  await send(api, 't', { forkId: 'f', requestBody: { x: NOISE } });
  const [{ id, reason }] = await listed(api, '/deliveries?status=FAILED', 1);
  expect(reason).toMatch(/condition/i);
  const retried = async (expected: object): Promise<void> => {
    expect((await api.post(`/deliveries/${id}/retry`)).status).toBeLessThan(300);
    await reads(api, `/deliveries/${id}`, expected);
  };

  await retried({ status: 'FAILED', reason });
  await api.patch('/tasks/t', matching('^c'));
  await retried({ status: 'CANCELLED', reason: 'the event does not meet the conditions' });
  expect(receiver.requests).toEqual([]);
  await api.patch('/tasks/t', matching('^[ab]'));
  await retried({ status: 'SUCCEEDED' });

  await reads(api, '/tasks/t?forkId=f', { status: 'MAX-REPEAT-REACHED' });
});
