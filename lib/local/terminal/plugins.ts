/** Flags are not kept from one run to the next, but the tasks that rely on a module are. */
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { LocalStackOptions } from '../index.ts';

const WITHOUT = {
  rules: 'a task that names a rule gets FAILED deliveries',
  caller: 'requests are sent without what the caller added',
};

/** Notes this run's modules in the data folder, and gives a line for each that only the run before had. */
export function droppedPlugins(options: LocalStackOptions): string[] {
  return (['rules', 'caller'] as const).flatMap((flag) => {
    const [file, path] = [join(options.data, `last-${flag}`), options[flag]];
    if (path) writeFileSync(file, resolve(path));
    if (path || !existsSync(file)) return [];
    const before = readFileSync(file, 'utf8');
    rmSync(file);
    return [`The last run had --${flag} ${before}, and this one has no --${flag}, so ${WITHOUT[flag]}.`];
  });
}
