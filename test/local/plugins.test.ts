import { join } from 'node:path';
import { listed, send } from '../fixtures/steps.ts';
import { ROOT, RULES_FILE } from '../support/dev-process.ts';
import { Api, eventually, expect, scratchFolder, test } from '../support/index.ts';

const CALLER_FILE = join(ROOT, 'test/fixtures/caller.ts');

test('a restart without its modules names the rule and the flags', async ({ dev, namespace }) => {
  const flags = ['--port', '0', '--data', scratchFolder()];
  const first = dev([...flags, '--rules', RULES_FILE, '--caller', CALLER_FILE]);
  const task = { eventPattern: 'e', pull: true, ruleId: 'wrap' };
  expect((await new Api(await first.ready(), namespace).put('/tasks/t', task)).status).toBe(201);
  await first.stop();

  const second = dev(flags);
  const api = new Api(await second.ready(), namespace);
  await send(api, 'e');

  const [{ reason }] = await listed(api, '/deliveries?status=FAILED', 1);
  expect(reason).toMatch(/^The rule wrap cannot run.*--rules FILE/);
  expect((await api.post('/tasks/t/debug', {})).body.reason).toBe(reason);
  expect(first.stdout).not.toContain('The last run');
  await eventually(() => {
    expect(second.stdout).toContain(`The last run had --rules ${RULES_FILE}, and this one has no --rules`);
    expect(second.stdout).toContain(`The last run had --caller ${CALLER_FILE}, and this one has no --caller`);
  });
});
