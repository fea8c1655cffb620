import { CHECKS } from '../../lib/cli/smoke/checks.ts';
import { NAMESPACE } from '../../lib/cli/smoke/probe.ts';
import { expect } from '../support/index.ts';
import { test } from './support.ts';

const failed = ({ checks }: any) => checks.filter(({ result }: any) => result !== 'ok');

test.concurrent(
  'the smoke check passes on the local stack, and leaves nothing behind',
  async ({ cli, api }) => {
    const { code, json } = await cli('smoke --json --timeout 150s');

    expect(failed(json)).toEqual([]);
    expect([code, json.checks.length]).toEqual([0, Object.keys(CHECKS).length + 1]);
    for (const list of ['tasks', 'forks', 'events', 'deliveries', 'sources', 'keys'])
      expect((await api.inNamespace(NAMESPACE).get(`/${list}`)).body.items, list).toEqual([]);
  },
);

test.concurrent('it fails on a broken stack, naming what is broken', async ({ ownStack, launch }) => {
  const stack = await ownStack({ allowPrivateUrls: false });
  const smoke = (timeout: string) =>
    launch(`smoke --url ${stack.url} --key ${stack.apiKey} --json --timeout ${timeout}`).ended;

  await stack.fail({ service: 's3', action: 'PutObject', when: 'before', effect: 'deny' });
  await stack.fail({ action: 'CreateSchedule', when: 'before', effect: 'deny' });
  const withoutBucket = await smoke('120s');
  expect(withoutBucket.code).toBe(1);
  expect(failed(withoutBucket.json)).toHaveLength(3);
  expect(failed(withoutBucket.json)).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ check: 'large', result: 'fail' }),
      { check: 'scheduler', result: 'fail', detail: expect.stringContaining('Scheduler refused') },
      { check: 'outbound', result: 'warn', detail: expect.stringContaining('--block-private-urls') },
    ]),
  );

  await stack.fail({ function: 'trigger', when: 'before', effect: 'deny' });
  const withoutTrigger = await smoke('3s');
  expect(withoutTrigger.code).toBe(1);
  expect(failed(withoutTrigger.json)).toContainEqual({
    check: 'debounce',
    result: 'fail',
    detail: expect.stringContaining('The 3s ran out while waiting for'),
  });
  expect((await stack.api.inNamespace(NAMESPACE).get('/tasks')).body.items).toEqual([]);
});
