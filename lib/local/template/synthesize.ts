import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../model/contract/errors.ts';
import { DAY, MINUTE } from '../../model/time/duration.ts';
import { PACKAGED_IN } from '../../stack/packaged.ts';
import { StartError } from '../errors.ts';
import { takeLock } from '../lock.ts';
import { siblingModule } from '../sibling.ts';
import { CHECKOUT, fingerprint } from './fingerprint.ts';
import { STACK_NAME } from './identity.ts';
import type { StackProps } from './props.ts';
import type { Assembly, RawTemplate } from './resources.ts';

const LOCK_WAIT_MS = 5 * MINUTE;
const KEPT_ASSEMBLIES = 12;

/** The synthesized ready stack, from the cache if nothing that it is made from has changed. */
export async function synthesize(props: StackProps, data: string, onMiss?: () => void): Promise<Assembly> {
  // The stacks of a checkout share one cache. An installed package may be read-only.
  const cache = PACKAGED_IN ? resolve(data, 'cache') : join(CHECKOUT, '.cache', 'local');
  const key = await fingerprint(props);
  let directory = join(cache, key);
  if (!existsSync(directory)) {
    onMiss?.();
    directory = await fillCache(cache, key, props);
  }
  const now = new Date(performance.timeOrigin + performance.now());
  utimesSync(directory, now, now);
  const template = readFileSync(join(directory, `${STACK_NAME}.template.json`), 'utf8');
  return { directory, template: JSON.parse(template) as RawTemplate };
}

async function fillCache(cache: string, key: string, props: StackProps): Promise<string> {
  mkdirSync(cache, { recursive: true });
  // The lock only spares stacks that start together the same work; the rename is what makes it safe.
  const lock = await takeLock(join(cache, 'lock'), LOCK_WAIT_MS);
  const directory = join(cache, key);
  const draft = join(cache, randomUUID());
  try {
    if (existsSync(directory)) return directory;
    prune(cache);
    await runCdk(props, draft);
    // A source that was saved meanwhile makes this a build of neither version: use it, but only once.
    if ((await fingerprint(props)) !== key || existsSync(directory)) return draft;
    renameSync(draft, directory);
    return directory;
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    throw error;
  } finally {
    lock?.[Symbol.dispose]();
  }
}

/** In a thread, which gives back CDK's memory, sees none of the user's AWS settings and dies with us. */
async function runCdk(props: StackProps, outdir: string): Promise<void> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(AWS|CDK)_/.test(name)));
  const options = { workerData: { ...props, outdir }, env, execArgv: [] };
  try {
    await once(new Worker(siblingModule('synth-thread', import.meta.url), options), 'exit');
  } catch (error) {
    throw new StartError(`The stack cannot be built: ${messageOf(error)}`);
  }
}

/** A running stack loads chunks lazily, so only an assembly that none has started from for a day goes. */
function prune(cache: string): void {
  const old = readdirSync(cache, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => ({ path: join(cache, name), usedAt: statSync(join(cache, name)).mtimeMs }))
    .sort((a, b) => b.usedAt - a.usedAt)
    .slice(KEPT_ASSEMBLIES)
    .filter(({ usedAt }) => usedAt < performance.timeOrigin - DAY);
  for (const { path } of old) rmSync(path, { recursive: true, force: true });
}
