/** A file and its environment's overlay, as one value in which every field still knows its line. */
import { existsSync, statSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import type { Json } from '../../client/index.ts';
import { CliError } from '../exit.ts';
import { withInput } from '../input/bytes.ts';
import { asObject, type Entry, isFields } from '../input/entry.ts';
import { readOne } from '../input/files.ts';
import { WHOLE_FILE } from '../input/text.ts';
import type { Path } from './substitute.ts';

export const USUAL_FILES = ['hookwheel.yaml', 'hookwheel.yml', 'hookwheel.json'] as const;

/** Of a task's fields these are merged. Half of a body or of a condition is of no use, so the others are replaced. */
const MERGED_FIELDS = ['requestHeaders', 'batch', 'breaker'];

export function usualFile(): string {
  const file = USUAL_FILES.find((name) => existsSync(name));
  if (file === undefined)
    throw new CliError(
      `There is no ${USUAL_FILES[0]} in this folder. Name a file, or make one with "hookwheel init".`,
    );
  return file;
}

/** The overlay and the variables that go with a file, where they exist. */
export function companionsOf(
  file: string,
  env: string | undefined,
): { overlay?: string; variables?: string } {
  const extension = extname(file);
  const stem = file.slice(0, file.length - extension.length);
  const overlays =
    env === undefined ? [] : [extension, '.yaml', '.yml', '.json'].map((each) => `${stem}.${env}${each}`);
  // With an environment, never the plain .env: a laptop's secrets would fill the gaps in production's.
  const variables = join(dirname(file), env === undefined ? '.env' : `.env.${env}`);
  const found = {
    overlay: overlays.find((name) => existsSync(name)),
    // A folder of that name is Python's virtual environment.
    variables: existsSync(variables) && !statSync(variables).isDirectory() ? variables : undefined,
  };
  if (env !== undefined && !found.overlay && !found.variables)
    throw new CliError(`--env ${env} needs ${overlays[0]} or ${variables}, and there is neither.`);
  return found;
}

function layOver(base: Json | undefined, overlay: Json, path: Path): Json {
  const isMerged = path.length < 3 || (path.length === 3 && MERGED_FIELDS.includes(path[2] ?? ''));
  if (!isMerged || !isFields(overlay)) return overlay;
  const fields = new Map(Object.entries(base !== undefined && isFields(base) ? base : {}));
  for (const [name, value] of Object.entries(overlay)) {
    const key =
      (path[2] === 'requestHeaders' &&
        [...fields.keys()].find((each) => each.toLowerCase() === name.toLowerCase())) ||
      name;
    // A bare `tasks:` is what is left when all of its lines are commented out, and removes nothing.
    if (value === null && !(path.length === 0 && /^(tasks|sources)$/.test(name))) fields.delete(key);
    else if (value !== null) fields.set(key, layOver(fields.get(key), value, [...path, name]));
  }
  return Object.fromEntries(fields);
}

/** How much of the path the value has. */
function depthIn(value: Json | undefined, [name, ...rest]: Path): number {
  if (name === undefined || typeof value !== 'object' || value === null || !Object.hasOwn(value, name))
    return 0;
  return 1 + depthIn((value as Record<string, Json>)[name], rest);
}

async function readLayer(file: string): Promise<Entry> {
  const entry = await withInput(file, WHOLE_FILE, readOne);
  asObject(entry, 'name, sources and tasks');
  return entry;
}

export async function readLayers(file: string, overlayFile: string | undefined): Promise<Entry> {
  const base = await readLayer(file);
  if (overlayFile === undefined) return base;
  const overlay = await readLayer(overlayFile);
  return {
    value: layOver(base.value, overlay.value, []),
    place: (path = []) =>
      (depthIn(overlay.value, path) >= Math.max(1, depthIn(base.value, path)) ? overlay : base).place(path),
  };
}
