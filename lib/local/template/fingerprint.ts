import { createHash } from 'node:crypto';
import { existsSync, globSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { build, type BuildFailure } from 'esbuild';
import { messageOf } from '../../model/contract/errors.ts';
import { PACKAGED_IN } from '../../stack/packaged.ts';
import { StartError } from '../errors.ts';
import type { StackProps } from './props.ts';

export const CHECKOUT = join(import.meta.dirname, '../../..');

const SOURCES = ['{lambdas,lib}/**/*.{ts,tsx,cts,js,json,css}', 'package-lock.json', 'cdk.json'];
const NOT_DEPLOYED = ['lib/{cli,package}/**', 'lib/local/{app,aws,lambda,terminal}/**', 'lib/local/*.*'];

/** A hash of everything that the template and the bundles are made from. */
export async function fingerprint(props: StackProps): Promise<string> {
  const hash = createHash('sha256').update(JSON.stringify(props));
  const cwd = PACKAGED_IN ?? CHECKOUT;
  const files = globSync(PACKAGED_IN ? '**/*.{js,mjs,css}' : SOURCES, { cwd, exclude: NOT_DEPLOYED });
  for (const file of files.sort()) hash.update(`\0${file}\0`).update(readFileSync(join(cwd, file)));
  for (const flag of ['rules', 'caller'] as const) {
    const file = props[flag];
    if (file !== undefined) hash.update(await withImports(flag, file));
  }
  return hash.digest('hex').slice(0, 32);
}

async function withImports(flag: string, file: string): Promise<string> {
  if (!existsSync(file)) throw new StartError(`The ${flag} file ${file} does not exist.`);
  try {
    const { outputFiles } = await build({
      entryPoints: [file],
      bundle: true,
      write: false,
      platform: 'node',
      format: 'esm',
      logLevel: 'silent',
    });
    return outputFiles.map((output) => output.hash).join();
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    const place = first?.location ? `${first.location.file}:${first.location.line}` : relative('.', file);
    throw new StartError(`The ${flag} file cannot be built: ${place}: ${first?.text ?? messageOf(error)}`);
  }
}
