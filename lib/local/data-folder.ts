import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf } from '../model/contract/errors.ts';
import { StartError } from './errors.ts';
import { takeLock } from './lock.ts';

const FORMAT = '1';
const LOCK_FILE = 'lock';
/** A stack whose `npm start` was just killed needs a moment to notice and let go. */
const LOCK_WAIT_MS = 3000;

export interface DataFolder extends Disposable {
  path(name: string): string;
  /** The text of a small file, if there is one. */
  read(name: string): string | undefined;
  write(name: string, text: string): void;
  /** The text of a small file, which `create` supplies the first time. */
  keep(name: string, create: () => string): string;
}

export async function openDataFolder(location: string): Promise<DataFolder> {
  const root = resolve(location);
  const path = (name: string): string => join(root, name);
  const read = (name: string): string | undefined =>
    existsSync(path(name)) ? readFileSync(path(name), 'utf8').trim() : undefined;
  const write = (name: string, text: string): void => {
    writeFileSync(path(`${name}.new`), `${text}\n`, { mode: 0o600 });
    renameSync(path(`${name}.new`), path(name));
  };
  const keep = (name: string, create: () => string): string => {
    if (!existsSync(path(name))) write(name, create());
    return read(name) ?? '';
  };

  const lock = await lockFolder(root);
  const format = keep('format', () => FORMAT);
  if (format !== FORMAT) {
    lock[Symbol.dispose]();
    throw new StartError(
      `The data folder ${root} has format ${format} and this version reads format ${FORMAT}. Delete it, or pass another --data.`,
    );
  }
  // The folder holds keys and payloads, and by default lies inside the user's repository.
  keep('.gitignore', () => '*');
  return { path, read, write, keep, [Symbol.dispose]: () => lock[Symbol.dispose]() };
}

async function lockFolder(root: string): Promise<Disposable> {
  let problem: string;
  try {
    mkdirSync(root, { recursive: true, mode: 0o700 });
    const entries = readdirSync(root);
    if (entries.length === 0 || entries.includes(LOCK_FILE)) {
      const lock = await takeLock(join(root, LOCK_FILE), LOCK_WAIT_MS);
      if (lock) return lock;
      problem = 'is in use by another local stack. Stop that one, or pass another --data.';
    } else {
      problem = 'holds other files. Pass a new or empty folder as --data.';
    }
  } catch (error) {
    problem = `cannot be used: ${messageOf(error)}`;
  }
  throw new StartError(`The data folder ${root} ${problem}`);
}
