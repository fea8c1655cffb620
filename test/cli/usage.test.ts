import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from '../support/dev-process.ts';
import { describe, expect } from '../support/index.ts';
import { test } from './support.ts';

describe.concurrent('usage', () => {
  test('help loads no action, and no library but commander', async () => {
    const { metafile } = await build({
      entryPoints: [join(ROOT, 'bin/hookwheel.ts')],
      bundle: true,
      platform: 'node',
      format: 'esm',
      write: false,
      metafile: true,
      plugins: [
        {
          name: 'eager',
          setup: (plugin) =>
            plugin.onResolve({ filter: /./ }, ({ kind }) =>
              kind === 'dynamic-import' ? { external: true } : undefined,
            ),
        },
      ],
    });

    const loaded = Object.keys(metafile.inputs);
    expect(loaded).toContain('lib/cli/commands/tasks.ts');
    expect(loaded.filter((path) => /actions|client|node_modules\/(?!commander)/.test(path))).toEqual([]);
  });

  test.for([
    ['tasks list', 'HOOKWHEEL_URL'],
    ['tasks list --limit 0', 'whole number'],
    ['events list --from 01/12/2026', 'could have the day or the month first'],
    ['events list --to P1M', 'no fixed length'],
    ['send a --delay 5', 'with a unit'],
    ['tail --interval 0s', 'from 1ms to 1h'],
    ['tasks lst', 'Did you mean list?'],
  ] as const)('"%s" is a usage error', async ([words, message], { launch }) => {
    expect(await launch(words).ended).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });

  test('a server that is away gives one sentence', async ({ launch, receiver }) => {
    await receiver.stop();

    expect(await launch(`tasks list --url ${receiver.url} --key k`).ended).toMatchObject({
      code: 3,
      stderr: `error: Cannot reach ${receiver.url}: the connection was refused.\n`,
    });
  });

  test('a wrong key gives one sentence', async ({ cli, api }) => {
    expect(await cli('tasks list --key wrong')).toMatchObject({
      code: 1,
      stderr: `error: ${api.url} does not accept this API key; check --key or HOOKWHEEL_API_KEY.\n`,
    });
  });
});
