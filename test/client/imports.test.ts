import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { CLIENT_TYPES_FILE, clientTypes } from '../../lib/package/client-types.ts';
import { ROOT } from '../support/dev-process.ts';
import { expect, scratchFolder, test } from '../support/index.ts';
import { compile } from './compile.ts';

const CLIENT = join(ROOT, 'lib/client/index.ts');

function packagesIn(paths: string[]) {
  return [
    ...new Set(paths.flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [])),
  ].sort();
}

test.concurrent('the client loads two small libraries, and no module of Node', async () => {
  const { metafile } = await build({
    entryPoints: [CLIENT],
    bundle: true,
    platform: 'browser',
    write: false,
    metafile: true,
  });

  expect(packagesIn(Object.keys(metafile.inputs))).toEqual(['lossless-json', 'standardwebhooks']);
});

test.concurrent('its types need no zod', async () => {
  const files = (await compile(scratchFolder(), [CLIENT], { listFiles: true })).split('\n');

  expect(files).toContain(CLIENT);
  expect(packagesIn(files)).not.toContain('zod');
});

test.concurrent("its generated types are those of today's schemas", async () => {
  expect(readFileSync(CLIENT_TYPES_FILE, 'utf8'), 'Run npm run client-types').toBe(await clientTypes());
});
