/** Turns the functions, and the deployer's rules and caller, into what Lambda runs. */
import { Stage } from 'aws-cdk-lib';
import { Code } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { type BuildOptions, buildSync } from 'esbuild';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { messageOf } from '../model/contract/errors.ts';
import { type BundleName, CALLER_FILE, RULES_FILE } from '../model/deployment/functions.ts';
import { type BundleFile, cachedFiles } from './bundle-cache.ts';
import { bundleConsole } from './console-bundle.ts';
import { FUNCTIONS_FOLDER, PACKAGED_IN } from './packaged.ts';
import { badProp } from './settings.ts';

export interface Bundle {
  readonly files: readonly BundleFile[];
  readonly exports: readonly string[];
  /** The source files, from the working directory. */
  readonly inputs: readonly string[];
}

/** CommonJS dependencies of an ES bundle still `require` Node's own modules. */
export const REQUIRE_BANNER =
  "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);";

const BUILD_OPTIONS = {
  bundle: true,
  platform: 'node',
  target: 'node24',
  format: 'esm',
  // The SDK's ES modules shake down to less than half of its CommonJS.
  mainFields: ['module', 'main'],
  minify: true,
  banner: { js: REQUIRE_BANNER },
  // Never written to: it only gives the output files their names.
  outdir: 'bundle',
  outExtension: { '.js': '.mjs' },
  write: false,
  metafile: true,
  logLevel: 'silent',
} as const satisfies BuildOptions;

function build(
  entry: string,
  file: string,
  options: Pick<BuildOptions, 'splitting' | 'keepNames' | 'alias'>,
): Bundle {
  const { outputFiles, metafile } = buildSync({
    ...BUILD_OPTIONS,
    ...options,
    entryPoints: [{ in: entry, out: basename(file, '.mjs') }],
  });
  const main = Object.entries(metafile.outputs).find(([path]) => basename(path) === file);
  return {
    files: outputFiles.map(({ path, contents }) => ({ name: basename(path), contents })),
    exports: main?.[1].exports ?? [],
    inputs: Object.keys(metafile.inputs),
  };
}

/** In a checkout only. The package ships the result, so that nobody installs what the functions import. */
export function bundleFunction(name: BundleName): Bundle {
  const code = bundleEntry(join(import.meta.dirname, '../../lambdas', `${name}.ts`));
  if (name !== 'api') return code;
  const { files, inputs } = bundleConsole();
  return { ...code, files: [...code.files, ...files], inputs: [...code.inputs, ...inputs] };
}

export function bundleEntry(entry: string): Bundle {
  return build(entry, 'index.mjs', {
    splitting: true,
    alias: { 'node:http': join(import.meta.dirname, 'lazy-http.cts') },
  });
}

function readFiles(folder: string): BundleFile[] {
  return readdirSync(folder)
    .sort()
    .map((name) => ({ name, contents: readFileSync(join(folder, name)) }));
}

const knownFiles = new Map<BundleName, readonly BundleFile[]>();

function functionFiles(name: BundleName): readonly BundleFile[] {
  const files =
    knownFiles.get(name) ??
    (PACKAGED_IN
      ? readFiles(join(PACKAGED_IN, FUNCTIONS_FOLDER, name))
      : cachedFiles(name, () => bundleFunction(name)));
  knownFiles.set(name, files);
  return files;
}

export function writeFiles(folder: string, files: readonly BundleFile[]): void {
  mkdirSync(folder, { recursive: true });
  for (const { name, contents } of files) writeFileSync(join(folder, name), contents);
}

function bundlePlugin(prop: 'rules' | 'caller', path: string, file: string): Bundle {
  if (typeof path !== 'string') throw badProp(prop, path, `must be a module's path, such as './${prop}.ts'`);
  const entry = resolve(path);
  if (!statSync(entry, { throwIfNoEntry: false })?.isFile()) {
    throw badProp(prop, path, `there is no file at ${entry}`);
  }
  try {
    return build(entry, file, { keepNames: true });
  } catch (error) {
    throw badProp(prop, path, `it does not compile. ${messageOf(error)}`);
  }
}

/** Its `exports` are the rules' names. */
export function bundleRules(path: string): Bundle {
  const bundle = bundlePlugin('rules', path, RULES_FILE);
  const names = bundle.exports.filter((name) => name !== 'default');
  if (!names.length) {
    throw badProp('rules', path, 'it has no named export; write each rule as `export const name = async …`');
  }
  const unlistable = names.find((name) => name.includes(','));
  if (unlistable) throw badProp('rules', path, `the name "${unlistable}" has a comma; rename that export`);
  return { ...bundle, exports: names };
}

export function bundleCaller(path: string): Bundle {
  const bundle = bundlePlugin('caller', path, CALLER_FILE);
  if (!bundle.exports.includes('default')) {
    throw badProp(
      'caller',
      path,
      'it has no default export; write `export default async (request, send) => …`',
    );
  }
  return bundle;
}

export function functionCode(scope: Construct, name: BundleName, plugin: Bundle | undefined): Code {
  const files = [...functionFiles(name), ...(plugin?.files ?? [])];
  // Named by content, because CDK remembers an asset by its path for the life of the process.
  const hash = createHash('sha256');
  for (const { contents } of files) hash.update(contents);
  const folder = `${name}-${hash.digest('hex').slice(0, 16)}`;
  const directory = resolve(Stage.of(scope)?.outdir ?? 'cdk.out', 'bundles', folder);
  writeFiles(directory, files);
  return Code.fromAsset(directory);
}
