/** In a checkout, spares a synth the seconds of bundling a function again when none of its sources has changed. */
import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';

export interface BundleFile {
  readonly name: string;
  readonly contents: Uint8Array;
}

interface Entry {
  readonly files: readonly BundleFile[];
  /** By path, when each source last changed. */
  readonly stamps: ReadonlyMap<string, number | undefined>;
}

/** These decide how the sources are bundled. */
const SETTINGS = [
  'lib/stack/bundles.ts',
  'lib/stack/console-bundle.ts',
  'lib/console/tsconfig.json',
  'tsconfig.json',
  'package-lock.json',
];

/** Unlike the time of modification, no tool can set this back. */
function stampOf(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.ctimeMs;
}

function read(file: string): Entry | undefined {
  try {
    return deserialize(readFileSync(file)) as Entry;
  } catch {
    return undefined;
  }
}

export function cachedFiles(
  name: string,
  bundle: () => { readonly files: readonly BundleFile[]; readonly inputs: readonly string[] },
): readonly BundleFile[] {
  const checkout = join(import.meta.dirname, '../..');
  const folder = join(checkout, '.cache', 'bundles');
  const known = read(join(folder, name));
  // A cache that was copied with its checkout names the sources of the original.
  const isOwn = known?.stamps.has(join(checkout, 'package-lock.json'));
  if (known && isOwn && [...known.stamps].every(([path, stamp]) => stampOf(path) === stamp))
    return known.files;

  const startedAt = performance.timeOrigin + performance.now();
  const { files, inputs } = bundle();
  const sources = [...inputs.map((input) => resolve(input)), ...SETTINGS.map((path) => join(checkout, path))];
  const stamps = new Map(sources.map((path) => [path, stampOf(path)]));
  // A source that was saved meanwhile may not be the one that went in. File times can lag the clock a little.
  if ([...stamps.values()].some((stamp = 0) => stamp > startedAt - 1000)) return files;
  mkdirSync(folder, { recursive: true });
  const draft = join(folder, randomUUID());
  writeFileSync(draft, serialize({ files, stamps } satisfies Entry));
  renameSync(draft, join(folder, name));
  return files;
}
