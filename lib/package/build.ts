/** `npm run build`: makes `.dist`, the npm package's code. A devDependency that it imports is bundled in. */
import { execFile } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build, type BuildOptions } from 'esbuild';
import manifest from '../../package.json' with { type: 'json' };
import { BUNDLE_NAMES } from '../model/deployment/functions.ts';
import { bundleFunction, REQUIRE_BANNER, writeFiles } from '../stack/bundles.ts';
import { FUNCTIONS_FOLDER } from '../stack/packaged.ts';
import { licencesOf } from './licences.ts';

const DIST = '.dist';

/** Gives the source files that went in. */
async function bundle(options: BuildOptions): Promise<string[]> {
  const { metafile } = await build({
    bundle: true,
    platform: 'node',
    target: 'node20',
    outdir: DIST,
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    logLevel: 'warning',
    ...options,
    metafile: true,
  });
  return Object.keys(metafile.inputs);
}

/** Marked as CommonJS, which both kinds of project can import. */
async function declareTypes(): Promise<void> {
  const tsc = ['node_modules/typescript/bin/tsc', '--project', 'lib/package/tsconfig.types.json'];
  await promisify(execFile)(process.execPath, tsc).catch(({ stdout }: { stdout: string }) => {
    throw new Error(`The types cannot be declared:\n${stdout}`);
  });
  writeFileSync(join(DIST, 'types', 'package.json'), '{ "type": "commonjs" }\n');
}

rmSync(DIST, { recursive: true, force: true });

const [, ...inputs] = await Promise.all([
  declareTypes(),
  // The construct is CommonJS alone, like aws-cdk-lib: jest and Node before 20.19 cannot require an ES module.
  bundle({
    entryPoints: { index: 'lib/index.ts', client: 'lib/client/index.ts' },
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    define: { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
  }),
  bundle({ entryPoints: { client: 'lib/client/index.ts' }, format: 'esm' }),
  // Split, so that a command loads only what it needs. The last two run in threads of their own.
  bundle({
    entryPoints: ['bin/hookwheel.ts', 'lib/local/lambda/runtime.ts', 'lib/local/template/synth-thread.ts'],
    entryNames: '[name]',
    format: 'esm',
    splitting: true,
    banner: { js: REQUIRE_BANNER },
  }),
]);

for (const name of BUNDLE_NAMES) {
  const bundled = bundleFunction(name);
  writeFiles(join(DIST, FUNCTIONS_FOLDER, name), bundled.files);
  inputs.push([...bundled.inputs]);
}

writeFileSync(join(DIST, 'LICENCES.txt'), licencesOf(inputs.flat()));
