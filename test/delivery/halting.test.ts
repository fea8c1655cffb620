import { gate, listed, putTask, QUICK_RETRIES, range, reads, send, sendAll } from '../fixtures/steps.ts';
import { describe, expect, test } from '../support/index.ts';

describe.concurrent('five deliveries that run out of retries', () => {
  test.for([
    { successes: 3, status: 'ACTIVE' },
    { successes: 0, status: 'MAX-ERRORS-REACHED' },
  ])('leave the task $status after $successes successes since they began', async (row, { api, receiver }) => {
    const { opened, open } = gate();
    receiver.handle(async ({ body, headers }) => {
      if (headers['hookwheel-attempt'] === '2') await opened;
      return body === 'bad' ? 400 : 200;
    });
    const fields = { ...QUICK_RETRIES, retryLimit: 1, maxErrors: 5, concurrency: 8, requestTimeout: '60s' };
    await putTask(api, receiver, 't', fields);
    await sendAll(
      api,
      range(5).map(() => ({ eventPattern: 't', requestBody: 'bad' })),
    );
    await receiver.waitFor(10);

    for (const _ of range(row.successes)) await send(api, 't', { requestBody: 'good' });
    await reads(api, '/tasks/t', { totalSuccessfulExecutions: row.successes });
    open();

    await reads(api, '/tasks/t', { totalFailedExecutions: 5, status: row.status });
    await send(api, 't', { requestBody: 'good' });
    const after = await listed(api, '/deliveries?status=SUCCEEDED,SKIPPED', row.successes + 1);
    expect(after[0].status).toBe(row.successes ? 'SUCCEEDED' : 'SKIPPED');
  });
});
